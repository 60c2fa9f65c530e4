import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

export function smallPage (i: number): string {
  return `<h1>Page ${i}: <%= it.title %></h1>
<ul>
<% for (const item of it.items) { %>
  <li class="item<% if (item.isNew) { %> new<% } %>"><a href="/items/<%= item.id %>"><%= item.name %></a></li>
<% } %>
</ul>
`
}

/** About 1.6 KB, with front matter, a layout, a block, a form and a script. Its text differs from every other's. */
export function fullPage (i: number): string {
  return `---
title: Orders of shop ${i}
---
<% layout('part-0/page-0') %>
<% block('head', () => { %><link rel="stylesheet" href="/shops/${i}/style.css?v=<%= it.version %>"><% }) %>
<% const page = Number(query('page', 1)) %>
<h1 id="shop-${i}"><%= meta.title %> for <%= title(it.user.name) %></h1>
<form action="/shops/${i}/orders" method="get" class="search">
  <label for="q-${i}">Search</label>
  <input id="q-${i}" name="q" value="<%= query('q') %>" <%= it.isLocked ? 'disabled' : '' %>>
</form>
<% if (it.orders.length === 0) { %>
  <p class="empty">Shop ${i} has no orders yet.</p>
<% } else { %>
  <table class="orders" data-shop="${i}">
    <tr><th>Order</th><th>Date</th><th>Items</th><th>Total</th></tr>
    <% for (const order of it.orders.filter(({ isHidden }) => !isHidden)) { %>
      <tr class="order<% if (order.isLate) { %> late<% } %>">
        <td><a href="/shops/${i}/orders/<%= order.id %>?from=<%= page %>"><%= order.number %></a></td>
        <td><time datetime="<%= order.placed %>"><%= order.placed.slice(0, 10) %></time></td>
        <td><%= join(order.items.map((item) => upper(item.name)), ', ') %></td>
        <td style="color: <%= order.colour ?? 'black' %>"><%= order.total.toFixed(2) %></td>
      </tr>
    <% } %>
  </table>
<% } %>
<nav aria-label="Pages of shop ${i}">
  <% if (page > 1) { %><a href="?page=<%= page - 1 %>">Back</a><% } %>
  <a href="?page=<%= page + 1 %>">Next</a>
</nav>
<script>window.shop${i} = { user: <%= it.user.id %>, page: <%= page %> }</script>
`
}

/** Runs `use` on a temporary folder of pages. The first is a layout. */
export async function withPages<Result> (
  count: number, page: (i: number) => string, use: (root: string) => Promise<Result>
): Promise<Result> {
  const root = await mkdtemp(join(tmpdir(), 'render-request-'))
  try {
    for (let i = 0; i < count; i++) {
      const folder = join(root, `part-${Math.floor(i / 100)}`)
      if (i % 100 === 0) await mkdir(folder)
      await writeFile(join(folder, `page-${i}.html`), i === 0 ? "<%~ block('head') %><%~ it.body %>" : page(i))
    }
    return await use(root)
  } finally {
    await rm(root, { recursive: true })
  }
}
