en:
  shop: Example Shop
  languages: Language
  basket:
    title: Hello, %{name}!
    guest: Guest
    total: Total
    items:
      zero: Your basket is empty.
      one: There is one item in your basket.
      other: There are %{count} items in your basket.
  mail:
    subject: Welcome to Example Shop, %{name}
    title: Welcome, %{name}!
    intro: Your account is ready.
    action: Visit the shop
    reason: You get this message because %{email} signed up.
