// The error is thrown in an attribute, far down a page whose policy forbids `eval`.
import { clicks } from '../../harness/slices.mjs';

export default {
  headers: { 'content-security-policy': "script-src 'self' 'unsafe-inline'" },
  html: `<script>var cart = { items: [] }, theme;</script>



    <button onclick="cart = null">Empty</button> <button onclick="theme = 'dark'">Dark</button>
    <button onclick="cart.items.push(1)">Add</button>`,
  visit: clicks('Empty', 'Dark', 'Add'),
  error: 'Cannot read properties of null',
  slices: { dom: ['Empty', 'Add'] },
};
