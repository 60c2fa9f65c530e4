<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/">
  <s:Body>
    <GetQuoteResponse xmlns="urn:example:stock"><Name>Mug</Name><Total>37.50</Total></GetQuoteResponse>
  </s:Body>
</s:Envelope>
