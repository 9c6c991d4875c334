// @ts-check
/** @typedef {[name: string, type: string, module: string, address: string]} Entry */

const MOST_RESULTS = 60;
const box = /** @type {HTMLInputElement} */ (document.getElementById("search-box"));
const results = /** @type {HTMLElement} */ (document.getElementById("search-results"));

/**
 * Lower is better: the name itself, then a part of the name, then the type or the module.
 * @param {Entry} entry
 * @param {string[]} words
 * @returns {number}
 */
function rank([name, type, module], words) {
  const last = (name.split(".").pop() ?? name).toLowerCase();
  const all = `${module}.${name}${type}`.toLowerCase();
  if (!words.every((word) => all.includes(word))) return Infinity;
  if (words.some((word) => word === last || word === last.replaceAll("_", ""))) return 0;
  return words.some((word) => last.includes(word)) ? last.length : 1000;
}

/**
 * @param {Entry} entry
 * @returns {HTMLElement}
 */
function row([name, type, module, address]) {
  const item = document.createElement("li");
  const link = Object.assign(document.createElement("a"), { href: address, textContent: name });
  link.addEventListener("click", () => (results.hidden = true));
  item.append(link, type, Object.assign(document.createElement("small"), { textContent: module }));
  return item;
}

/** @returns {void} */
function search() {
  const words = box.value.toLowerCase().split(/\s+/).filter(Boolean);
  const ranked = /** @type {Entry[]} */ (NAMES).map((entry) => ({ entry, rank: rank(entry, words) }));
  const best = ranked.filter(({ rank }) => rank < Infinity).sort((a, b) => a.rank - b.rank);
  results.replaceChildren(...best.slice(0, MOST_RESULTS).map(({ entry }) => row(entry)));
  if (best.length === 0) results.append("Nothing is found.");
  results.hidden = words.length === 0;
}

box.addEventListener("input", search);
box.value = new URLSearchParams(location.search).get("search") ?? "";
if (box.value) search();
