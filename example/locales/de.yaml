de:
  shop: Beispielladen
  languages: Sprache
  basket:
    title: Hallo, %{name}!
    guest: Gast
    total: Summe
    items:
      zero: Ihr Warenkorb ist leer.
      one: In Ihrem Warenkorb liegt ein Artikel.
      other: In Ihrem Warenkorb liegen %{count} Artikel.
  mail:
    subject: Willkommen im Beispielladen, %{name}
    title: Willkommen, %{name}!
    intro: Ihr Konto ist eingerichtet.
    action: Zum Laden
    reason: Sie erhalten diese Nachricht, weil %{email} registriert wurde.
