---
route: POST /soap
type: text/xml
---
<% const wanted = xmlText(request.xml, 'Envelope/Body/GetUser/Id') %>
<% const user = users.find(({ id }) => String(id) === wanted) %>
<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/">
  <s:Body>
<% if (user) { %>
    <GetUserResponse xmlns="urn:example:users">
      <Id><%= user.id %></Id>
      <Name><%= user.name %></Name>
    </GetUserResponse>
<% } else { %>
<% response.status(500) %>
    <s:Fault>
      <faultcode>s:Client</faultcode>
      <faultstring>There is no user <%= wanted %></faultstring>
    </s:Fault>
<% } %>
  </s:Body>
</s:Envelope>
