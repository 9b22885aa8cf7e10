// Every page works without this, except for sending a sample request. It saves page loads, and suggests as you type.
const TYPING_PAUSE_MS = 150;

function afterTyping(action) {
  let timer;
  const cancel = () => window.clearTimeout(timer);
  const start = () => {
    cancel();
    timer = window.setTimeout(action, TYPING_PAUSE_MS);
  };
  return Object.assign(start, { cancel });
}

function offerCopying() {
  if (!window.navigator.clipboard) return;
  for (const button of document.querySelectorAll('[data-copy]')) {
    button.hidden = false;
    button.addEventListener('click', async () => {
      await window.navigator.clipboard.writeText(button.dataset.copy);
      button.classList.add('copied');
      window.setTimeout(() => button.classList.remove('copied'), 1500);
    });
  }
}

function suggestIn(input) {
  const list = Object.assign(document.createElement('datalist'), { id: `${input.id}-suggestions` });
  input.after(list);
  input.setAttribute('list', list.id);
  const load = async () => {
    const text = input.value;
    const taxonomy = input.form.elements.taxonomy?.value ?? '';
    const query = new window.URLSearchParams({ source: input.dataset.suggest, text, taxonomy });
    const found = await fetch(`/uddi/suggestions?${query}`)
      .then((response) => response.json())
      .catch(() => []);
    if (text !== input.value) return;
    list.replaceChildren(...found.map(({ value, label }) => new window.Option(label, value)));
  };
  input.addEventListener('input', afterTyping(load));
}

/** An entity's form. The server draws every state of it, and this swaps in the list that changed. */
function enhanceEditor(form) {
  let latest = 0;

  /** The form as it is after a step. Null if a later step overtook this one, and undefined if the server gave none. */
  async function after(step) {
    const turn = ++latest;
    const body = new window.URLSearchParams(new window.FormData(form));
    body.set('step', step);
    const html = await fetch(window.location.href, { method: 'POST', body })
      .then((response) => (response.ok ? response.text() : ''))
      .catch(() => '');
    if (turn !== latest) return null;
    return new window.DOMParser().parseFromString(html, 'text/html').querySelector('[data-editor]') ?? undefined;
  }

  function swapList(path, fresh) {
    const [old, list] = [document, fresh.ownerDocument].map((page) => page.getElementById(`list-${path}`));
    if (!old || !list) return undefined;
    // What was typed or unfolded while the server answered is kept.
    for (const element of old.querySelectorAll('input[id], textarea[id], details[open]')) {
      const twin = fresh.ownerDocument.getElementById(element.id);
      if (twin) Object.assign(twin, element.open ? { open: true } : { value: element.value });
    }
    old.replaceWith(list);
    return list;
  }

  async function take(step, button) {
    const fresh = await after(step);
    if (fresh === null) return;
    if (!fresh) return submitPlainly(button);
    const path = new window.URLSearchParams(step).get('list');
    const otherPicker = form.querySelector('.picker')?.closest('.list').id.slice('list-'.length);
    if (otherPicker && otherPicker !== path) swapList(otherPicker, fresh);
    const list = swapList(path, fresh);
    const inputs = [...list.querySelectorAll('input:not([type=hidden])')];
    const added = inputs.find(({ name, value }) => name.startsWith(`${fresh.dataset.focus}.`) && value === '');
    const target =
      list.querySelector('[data-step]') ?? (step.startsWith('do=add') && added?.checkVisibility?.() && added);
    (target || list.lastElementChild).focus();
    list.querySelector('.picker')?.scrollIntoView({ block: 'nearest' });
  }

  let plain = false;
  function submitPlainly(button) {
    plain = true;
    form.requestSubmit(button);
  }

  async function searchPicker() {
    const input = form.querySelector('[data-step]');
    const offers = input && (await after(input.dataset.step))?.querySelector('[data-offers]');
    if (offers) form.querySelector('[data-offers]')?.replaceWith(offers);
  }

  const searchSoon = afterTyping(searchPicker);
  form.querySelector('.unseen').value = '';
  form.addEventListener('input', ({ target }) => target.dataset.step && searchSoon());
  form.addEventListener('keydown', (event) => {
    const picker = event.target.closest('.picker');
    if (picker && event.key === 'Escape') picker.querySelector('.picker-bar .bare').click();
    if (!event.target.dataset.step || event.key !== 'Enter') return;
    event.preventDefault();
    searchPicker();
  });
  form.addEventListener('submit', (event) => {
    const button = event.submitter;
    if (plain || button?.name !== 'step' || button.value === '') return;
    event.preventDefault();
    searchSoon.cancel();
    take(button.value, button);
  });
}

function indented(xml) {
  let depth = 0;
  return xml
    .replace(/>(?=<)/g, '>\0')
    .split('\0')
    .map((line) => {
      if (line.startsWith('</')) depth--;
      const text = '  '.repeat(Math.max(depth, 0)) + line;
      if (/^<[^/?][^<]*(?<!\/)>$/.test(line)) depth++;
      return text;
    })
    .join('\n');
}

function basicHeader(user, password) {
  const bytes = new window.TextEncoder().encode(`${user}:${password}`);
  return user === '' ? {} : { Authorization: `Basic ${window.btoa(String.fromCharCode(...bytes))}` };
}

/** The page of a SOAP endpoint. */
function enhanceSoap(form) {
  const { request, user, password } = form.elements;
  const [status, reply] = [form.querySelector('[role=status]'), form.querySelector('[data-reply]')];
  const links = [...document.querySelectorAll('[data-sample]')];
  let token = '';
  for (const link of links) {
    link.addEventListener('click', (event) => {
      event.preventDefault();
      const current = links.find((one) => one.hasAttribute('aria-current'));
      current.dataset.sample = request.value;
      current.removeAttribute('aria-current');
      link.setAttribute('aria-current', 'page');
      request.value = link.dataset.sample.replace('<authInfo></authInfo>', `<authInfo>${token}</authInfo>`);
      [status.textContent, reply.hidden] = ['', true];
      window.history.replaceState(null, '', link.href);
    });
  }
  form.querySelector('button').disabled = false;
  form.addEventListener('submit', async (event) => {
    event.preventDefault();
    status.textContent = 'Sending…';
    const headers = {
      'Content-Type': 'text/xml; charset=utf-8',
      SOAPAction: '""',
      ...basicHeader(user.value, password.value),
    };
    const started = window.performance.now();
    try {
      // With credentials, a 401 would open the browser's own password prompt.
      const response = await fetch(form.action, { method: 'POST', headers, body: request.value, credentials: 'omit' });
      const text = await response.text();
      token = /<authInfo>(\w+)</.exec(text)?.[1] ?? token;
      status.textContent = `HTTP ${response.status} in ${Math.round(window.performance.now() - started)} ms`;
      reply.querySelector('pre').textContent = indented(text);
      reply.hidden = false;
    } catch {
      status.textContent = 'The registry did not answer.';
    }
  });
}

offerCopying();
document.querySelectorAll('[data-suggest]').forEach(suggestIn);
document.querySelectorAll('[data-editor]').forEach(enhanceEditor);
document.querySelectorAll('[data-soap]').forEach(enhanceSoap);
document.querySelector('[aria-invalid]')?.focus();
