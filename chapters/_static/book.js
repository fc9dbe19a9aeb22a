/* Fit formulas to the page, and open the ledger entry that a link points to. */
(() => {
  const SMALLEST = 0.72; // below this a formula is hard to read, so it scrolls instead
  const WIDE = "div.math, :is(.cell_output, details) p > span.math:has(mjx-munder)";

  function fitFormulas() {
    const formulas = [...document.querySelectorAll(`:is(${WIDE}) > mjx-container > mjx-math`)];
    const room = (f) => (f.closest("span.math")?.parentElement ?? f.parentElement).clientWidth;
    for (const formula of formulas) formula.style.fontSize = "";
    const shares = formulas.map((f) => (room(f) - 2) / f.offsetWidth);
    formulas.forEach((formula, k) => {
      if (shares[k] > 0 && shares[k] < 1) {
        formula.style.fontSize = `${Math.floor(100 * Math.max(shares[k], SMALLEST))}%`;
      }
    });
  }

  function keepPunctuationWithItsFormula() {
    for (const formula of document.querySelectorAll("span.math")) {
      const next = formula.nextSibling;
      const marks = next instanceof Text && next.data.match(/^[.,;:?!)]+/);
      if (!marks) continue;
      const both = Object.assign(document.createElement("span"), { className: "unbroken" });
      next.splitText(marks[0].length);
      formula.before(both);
      both.append(formula, next);
    }
  }

  function openTarget() {
    const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
    if (target instanceof HTMLDetailsElement) {
      target.open = true;
      target.scrollIntoView();
    }
  }

  addEventListener("DOMContentLoaded", keepPunctuationWithItsFormula);
  addEventListener("load", async () => {
    await window.MathJax?.startup?.promise;
    await document.fonts.ready;
    fitFormulas();
    openTarget();
    addEventListener("resize", fitFormulas);
    addEventListener("hashchange", openTarget);
    document.addEventListener("toggle", fitFormulas, true);
  });
})();
