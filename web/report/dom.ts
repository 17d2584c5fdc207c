// Every node is made here and users' text goes in as text, so none of it is ever parsed as markup.

type Child = Node | string;

export function el<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

export function button(kind: string, onClick: (event: MouseEvent) => void, ...children: Child[]): HTMLButtonElement {
  const node = el("button", { type: "button", class: kind }, ...children);
  node.addEventListener("click", onClick);
  return node;
}

export function setPressed(node: HTMLElement, pressed: boolean): void {
  node.setAttribute("aria-pressed", String(pressed));
}

/** Makes a row of buttons of which one is pressed, at first the first. */
export function toggle<T extends string>(label: string, choices: T[], onChange: (choice: T) => void): HTMLElement {
  const group = el("span", { class: "toggle", role: "group", "aria-label": label });
  for (const choice of choices) {
    const node = button("", () => choose(choice), choice);
    setPressed(node, choice === choices[0]);
    group.append(node);
  }
  function choose(choice: T): void {
    for (const node of group.querySelectorAll("button")) setPressed(node, node.textContent === choice);
    onChange(choice);
  }
  return group;
}

export function searchBox(label: string, onInput: () => void): HTMLInputElement {
  const input = el("input", { type: "search", placeholder: label, "aria-label": label });
  input.addEventListener("input", onInput);
  return input;
}

export function heading(title: string, ...controls: Child[]): HTMLElement {
  return el("div", { class: "heading" }, el("h2", {}, title), ...controls);
}

export function hint(...children: Child[]): HTMLElement {
  return el("p", { class: "hint" }, ...children);
}
