// Refuses what MDN's compatibility tables say that one of the oldest supported browsers lacks.
import { createRequire } from "node:module";
import css from "@eslint/css";

const tables = createRequire(import.meta.url)("@mdn/browser-compat-data");
const OLDEST = { safari: 16.6, safari_ios: 16.6, chrome: 119, firefox: 121 };
const LACKING = "One of the oldest supported browsers lacks this.";
const HARMLESS = ["break-after", "cursor", "resize", "scrollbar-width"]; // a page is whole without these

/** Whether all of those browsers have a feature, with no setting to turn on. With `prefix`, that spelling counts too. */
function supported(feature, prefix) {
  const counts = (entry, version) =>
    parseFloat(String(entry.version_added).replace("≤", "")) <= version &&
    !(parseFloat(entry.version_removed) <= version) &&
    !entry.flags &&
    !entry.alternative_name &&
    (!entry.prefix || entry.prefix === prefix);
  return Object.entries(OLDEST).every(([browser, version]) => [feature.__compat.support[browser]].flat().some((entry) => counts(entry, version)));
}
const parts = (table) => Object.entries(table).filter(([, feature]) => feature.__compat);
const lacking = (features) => features.filter(([, feature]) => !supported(feature)).map(([name]) => name);
const anyOf = (names) => `/^(${names.join("|")})$/`;
const refuse = (selector, message = LACKING) => ({ selector, message });

/** The names among these features that are supported nowhere. A linter cannot tell whose member `x.name` is. */
function lackingEverywhere(features) {
  const somewhere = new Set(features.filter(([, feature]) => supported(feature)).map(([name]) => name));
  return [...new Set(lacking(features))].filter((name) => !somewhere.has(name));
}

const { api, html, javascript } = tables, { properties, selectors, types } = tables.css;
const classes = [...parts(api), ...parts(javascript.builtins)];

// A member of one word may be our own, like `axis.share`. Such a name is refused only if it is an element's or a set's.
const everyday = [api.Element, api.HTMLElement, javascript.builtins.Set].flatMap(parts).map(([name]) => name);
const members = lackingEverywhere(classes.filter(([, each]) => supported(each)).flatMap(([, each]) => parts(each)))
  .filter((name) => /[A-Z]/.test(name) || everyday.includes(name));
const ownMembers = classes.flatMap(([owner, each]) => {
  const object = ["Document", "Navigator"].includes(owner) ? owner.toLowerCase() : owner;
  return lacking(parts(each)).map((name) => ({ object, property: name.replace("_static", ""), message: LACKING }));
});
// The same holds for a string that names an attribute.
const attributes = lackingEverywhere([html.global_attributes, html.elements.button].flatMap(parts)).filter((name) => !["is", "anchor", "command"].includes(name));
const scriptRules = {
  "no-restricted-globals": ["error", ...new Set(lacking([...classes, ...parts(api.Window)]))],
  "no-restricted-properties": ["error", ...members.map((property) => ({ property, message: LACKING })), ...ownMembers],
  "no-restricted-syntax": ["error", refuse(`Literal[value=${anyOf(attributes)}]`)],
};

const descendants = (table) => parts(table).flatMap((part) => [part, ...descendants(part[1])]);
const newTypes = lackingEverywhere(descendants(types));
const newSelectors = anyOf(lacking(parts(selectors)).filter((name) => !name.startsWith("-"))); // a vendor's own has its twin
const propertyRules = parts(properties).flatMap(([name, property]) => {
  const declared = `Declaration[property="${name}"]`, values = lacking(parts(property));
  if (HARMLESS.includes(name) || name.startsWith("-")) return [];
  if (supported(property)) return values.length ? [refuse(`${declared} Identifier[name=${anyOf(values)}]`)] : [];
  if (!supported(property, "-webkit-")) return [refuse(declared)];
  return [refuse(`${declared}:not(Declaration[property="-webkit-${name}"] + *)`, `Put -webkit-${name} just before this.`)];
});
const styleRules = {
  "no-restricted-syntax": [
    "error",
    refuse("Rule Rule, Rule Atrule, NestingSelector, Block > Raw", "Do not nest rules: Safari 16 reads them only in part."),
    refuse('Declaration[property="content"]:has(Operator[value="/"]):not(Declaration[property="content"] + *, SupportsDeclaration > *)', "Put the same content, without its alternative text, just before this."),
    refuse(`Atrule[name=${anyOf(lacking(parts(tables.css["at-rules"])))}]`),
    refuse(`PseudoClassSelector[name=${newSelectors}], PseudoElementSelector[name=${newSelectors}]`),
    refuse(`Function[name=${anyOf(newTypes)}], Dimension[unit=${anyOf(newTypes)}]`),
    refuse(`Declaration > Raw[value=/(^|[ ,(])(${newTypes.join("|")})[(]/]`), // the value of a variable is not parsed
    refuse('Function > Identifier:first-child[name="from"]'), // a relative colour
    ...propertyRules,
  ],
};

/** Hands over the scripts, handlers and styles of a template, each on its own line numbers, without Jinja's tags. */
const templates = {
  preprocess(page) {
    const blank = (text) => text.replace(/[^\n]/g, " ");
    const found = (pattern, filename) =>
      [...page.matchAll(pattern)].map(({ 1: code, indices }) => ({
        filename,
        text: blank(page.slice(0, indices[1][0])) + code.replace(/\{%.*?%\}/gs, blank),
      }));
    return [...found(/<script[^>]*>(.*?)<\/script>/dgs, "script.js"), ...found(/ on\w+="(.*?)"/dgs, "handler.js"), ...found(/<style[^>]*>(.*?)<\/style>/dgs, "style.css")];
  },
  postprocess: (messages) => messages.flat(),
};

export default [
  { files: ["**/*.js"], languageOptions: { ecmaVersion: 2022 }, rules: scriptRules },
  { files: ["**/*.css"], plugins: { css }, language: "css/css", languageOptions: { tolerant: true }, rules: styleRules },
  { files: ["**/*.html", "**/*.j2"], processor: templates },
];
