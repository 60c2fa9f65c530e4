<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/">
  <s:Body>
    <GetUser xmlns="urn:example:users"><Id>7</Id></GetUser>
  </s:Body>
</s:Envelope>
