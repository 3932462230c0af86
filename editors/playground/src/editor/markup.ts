// Documentation comes as Markdown, partly from the user's own comments, and Markdown lets HTML through.

const ALLOWED = new Set(["BR", "CODE", "EM", "HR", "LI", "OL", "P", "PRE", "SPAN", "STRONG", "UL"]);

/** Keeps the elements that set text, and the highlighter's classes. Any other element is shown as it was written. */
export function harmless(html: string): string {
  const template = document.createElement("template");
  template.innerHTML = html;
  const clean = (parent: ParentNode) => {
    for (const child of [...parent.children]) {
      if (!ALLOWED.has(child.tagName)) {
        child.replaceWith(child.outerHTML);
        continue;
      }
      const colours = [...child.classList].filter((name) => name.startsWith("tok-"));
      for (const name of child.getAttributeNames()) child.removeAttribute(name);
      child.classList.add(...colours);
      clean(child);
    }
  };
  clean(template.content);
  return template.innerHTML;
}
