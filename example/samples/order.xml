<Envelope xmlns="http://schemas.xmlsoap.org/soap/envelope/">
  <Body>
    <Order xmlns="" id="1">
      <Customer>Example Shop</Customer>
      <Line sku="MUG-01"><Qty>1</Qty></Line>
    </Order>
  </Body>
</Envelope>
