"""The dashboard as a Panel component. assets/page/js/component.js is its half in the browser."""
