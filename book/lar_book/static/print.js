// Rearranges a page of the site for lar_book.pdf, and returns its title and its sections' titles.
async () => {
  const article = document.querySelector(".bd-main article");
  const all = (selector) => [...article.querySelectorAll(selector)];
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  all(".headerlink, .tag_fold > details, .toctree-wrapper, .lar-pdf").forEach((node) => node.remove());
  all("details").forEach((details) => (details.open = true));

  // Solutions go to a page of their own, each under the title of its exercise.
  const solutions = make("section", { className: "lar-solutions" });
  let question = "Solution";
  for (const node of all("p > strong:first-child, summary")) {
    if (node.tagName === "STRONG") {
      if (/^\d+\./.test(node.textContent) && !node.closest("details")) question = node.textContent;
    } else if (node.textContent.trim() === "Solution") {
      node.textContent = question;
      solutions.append(node.parentNode);
    }
  }
  if (solutions.children.length) {
    solutions.prepend(make("h2", { textContent: "Solutions" }));
    article.append(solutions);
  }

  for (const figure of all(".lar-figure")) {
    const { knobs } = JSON.parse(figure.querySelector("script").textContent);
    figure.querySelectorAll("input").forEach((input, i) => {
      input.value = knobs[i].printed;
      input.dispatchEvent(new Event("input"));
    });
  }

  // Chromium records where an element is printed only if something links to it.
  const headings = [article.querySelector("h1"), ...all("h2")];
  headings.forEach((heading, i) => {
    heading.id = `print-${i}`;
    heading.append(make("a", { href: `#print-${i}`, className: "lar-mark" }));
  });
  await new Promise((done) => setTimeout(done, 100)); // for the charts of opened folds to resize
  return headings.map((heading) => heading.textContent.trim());
}
