// The page's words, which the server has put into it in the browser's language.

const LANGUAGE = document.documentElement.lang;
const TABLES = JSON.parse(document.getElementById("strings").textContent);
const PLURALS = new Intl.PluralRules(LANGUAGE);

/** The string `table.name` with its `{places}` filled. `values.count` picks the plural form. */
export function t(key, values = {}) {
  const [table, name] = key.split(".");
  const forms = TABLES[table][name];
  const text = forms[PLURALS.select(values.count)] ?? forms.other ?? forms;
  return text.replace(/{(\w+)}/g, (_, place) => values[place].toLocaleString(LANGUAGE));
}
