// The library's own listeners, and the app's functions that only react to a change, are no handlers.
import { library } from '../harness/bundles.mjs';

export default {
  html: `<form id="order" data-bind="submit: send"><input data-bind="textInput: name"></form>
    <p data-bind="text: loud"></p><button id="more" data-bind="click: function () { add(2) }">More</button>
    <script src="/one.js"></script>`,
  files: { '/one.js': library('knockout/build/output/knockout-latest.js') },
  script: () => {
    const model = { name: ko.observable(''), send() {}, add() {} };
    model.loud = ko.computed(() => model.name().toUpperCase());
    model.name.subscribe(function retitle(name) {
      document.title = name;
    });
    ko.applyBindings(model);
  },
  expected: ['#order submit send', '#more click add'],
};
