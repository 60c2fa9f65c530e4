// The project in which the real editors are tried.
import { project } from '../tools/typecheck/project.js'

export const PAGE = 'templates/order.html.eta'

export const SOURCE = `---
route: POST /orders
expects:
  json: ../samples/order.json
---
<% const order = request.json %>
<h1>Thank you, <%= upper(order.customer.name) %></h1>
<ul>
<% for (const line of order.lines) { %>
  <li><%= line.quantity %> x <%= line.title %></li>
<% } %>
</ul>
<%~ include('footer') %>
`

export function createShop (t, files) {
  return project(t, {
    'package.json': '{"type": "module"}',
    'samples/order.json': '{"customer": {"name": "Ada"}, "lines": [{"title": "Mug", "quantity": 2, "price": 9.5, "sku": "M1"}]}',
    'templates/footer.html.eta': '<footer>The shop</footer>\n',
    [PAGE]: SOURCE,
    ...files
  }, undefined, ['fastify-render-request'])
}
