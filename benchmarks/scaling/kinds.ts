import * as bodies from '../bodies.js'

/** Each kind of body, and an expression that reads all of it. */
export const KINDS: Record<string, [bodyOf: (bytes: number) => bodies.Body, read: string]> = {
  text: [bodies.textBody, 'request.body.length'],
  JSON: [bodies.jsonBody, 'request.json.items.length'],
  XML: [bodies.soapBody, "xmlTextArray(request.xml, 'Envelope/Body/Order/Line/Name').length"],
  form: [bodies.formBody, 'len(request.form)'],
  multipart: [bodies.multipartBody, 'len(request.form)'],
  xpath: [bodies.soapBody, "xpathAll(request.xml, '//Line').map((line) => xpath(line, 'Name')).length"],
  formTree: [bodies.nestedFormBody, 'request.formTree.items.length'],
  exactNumbers: [bodies.pricesBody, 'toJson(request.json).length'],
  'multipart/related': [bodies.relatedBody, 'len(request.xml) + request.files.length'],
  'text in 1-byte chunks': [bodies.textBody, 'request.body.length']
}
