import soap from 'soap'
import t from 'tap'
import { listen, viewApp } from '../message/support.js'

t.test('fetch sends FormData and URLSearchParams that arrive whole', async (t) => {
  const app = await viewApp(t, {
    templates: { 'form.json': '<%= [request.formAll, request.files.map((file) => [file.field, file.filename, file.type, file.bytes.toString("hex")])] %>' }
  })
  const url = `${await listen(app)}/render/form`
  const send = async (body) => await (await fetch(url, { method: 'POST', body })).json()

  const data = new FormData()
  t.strictSame(await send(data), [{}, []])
  data.append('size', 'S')
  data.append('size', '')
  data.append('say "hé"\\', 'one\r\ntwo 😀')
  data.append('cv', new Blob([Uint8Array.of(255, 0, 254)], { type: 'image/png' }), 'résumé "1".bin')
  t.strictSame(await send(data), [{ size: ['S', ''], 'say "hé"\\': ['one\r\ntwo 😀'] }, [['cv', 'résumé "1".bin', 'image/png', 'ff00fe']]])
  t.strictSame(await send(new URLSearchParams({ 'a&b': '1 + é=%' })), [{ 'a&b': ['1 + é=%'] }, []])
})

const WSDL = `<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:soap="http://schemas.xmlsoap.org/wsdl/soap/"
  xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:tns="urn:shop" targetNamespace="urn:shop">
  <types><xs:schema targetNamespace="urn:shop" elementFormDefault="qualified">
    <xs:element name="Order"><xs:complexType><xs:sequence>
      <xs:element name="Id" type="xs:string"/><xs:element name="Line" type="xs:string" minOccurs="0" maxOccurs="unbounded"/>
    </xs:sequence></xs:complexType></xs:element>
    <xs:element name="Receipt"><xs:complexType><xs:sequence>
      <xs:element name="Id" type="xs:string"/><xs:element name="Trace" type="xs:string"/><xs:element name="Lines" type="xs:string"/>
    </xs:sequence></xs:complexType></xs:element>
  </xs:schema></types>
  <message name="In"><part name="body" element="tns:Order"/></message>
  <message name="Out"><part name="body" element="tns:Receipt"/></message>
  <portType name="Port"><operation name="Order"><input message="tns:In"/><output message="tns:Out"/></operation></portType>
  <binding name="Binding" type="tns:Port">
    <soap:binding style="document" transport="http://schemas.xmlsoap.org/soap/http"/>
    <operation name="Order">
      <soap:operation soapAction="urn:order"/><input><soap:body use="literal"/></input><output><soap:body use="literal"/></output>
    </operation>
  </binding>
  <service name="Shop"><port name="Port" binding="tns:Binding">
    <soap:address location="<%= request.protocol %>://<%= request.host %>/render/order"/>
  </port></service>
</definitions>`

const ORDER = `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>
<% const lines = xmlValueArray(request.xml, 'Envelope/Body/Order/Line') %>
<% if (lines.length === 0) { response.status(500) %>
  <s:Fault><faultcode>s:Client</faultcode><faultstring>No lines</faultstring></s:Fault>
<% } else { %>
  <Receipt xmlns="urn:shop">
    <Id><%= xmlText(request.xml, 'Envelope/Body/Order/Id') %></Id>
    <Trace><%= xmlText(request.xml, 'Envelope/Header/Trace') %></Trace>
    <Lines><%= join(lines, '|') %></Lines>
  </Receipt>
<% } %>
</s:Body></s:Envelope>`

for (const forceSoap12Headers of [false, true]) {
  t.test(`the soap package calls a service made of templates, as SOAP ${forceSoap12Headers ? '1.2' : '1.1'}`, async (t) => {
    const app = await viewApp(t, { templates: { 'wsdl.xml': WSDL, 'order.xml': ORDER } })
    // A proxy from the environment must not get these calls.
    const direct = { proxy: false }
    const client = await soap.createClientAsync(`${await listen(app)}/render/wsdl`, { forceSoap12Headers, wsdl_options: direct })
    client.addSoapHeader({ Trace: 't-1' })
    const [receipt] = await client.OrderAsync({ Id: '00731', Line: ['Salt & Oak', '<é>'] }, direct)
    t.strictSame(receipt, { Id: '00731', Trace: 't-1', Lines: 'Salt & Oak|<é>' })
    await t.rejects(client.OrderAsync({ Id: '1' }, direct), /No lines/)
  })
}
