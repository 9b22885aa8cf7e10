/** Debian's Chromium, kept from reaching anything but loopback. */
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type axe from 'axe-core';
import { chromium, type Browser, type BrowserContextOptions, type Page } from 'playwright-core';

/** The shell is the same engine without the browser's own windows, which take more time than the pages. */
const CHROMIUM = ['/usr/bin/chromium-headless-shell', '/usr/bin/chromium'].find((path) => existsSync(path));
const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

export const hasChromium = CHROMIUM !== undefined;

export function launchChromium() {
  const args = [
    '--disable-background-networking',
    '--disable-component-update',
    '--no-proxy-server',
    '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
  ];
  return chromium.launch({ executablePath: CHROMIUM, args });
}

/** `complaints` gathers console errors, script errors and requests to other origins. */
export async function openPage(browser: Browser, baseURL: string, options: BrowserContextOptions = {}) {
  const page = await (await browser.newContext({ baseURL, ...options })).newPage();
  const complaints: string[] = [];
  page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on('request', (request) => request.url().startsWith(baseURL) || complaints.push(`Fetched ${request.url()}`));
  return { page, complaints };
}

export async function logIn(page: Page, user: string, password: string) {
  await page.goto('/uddi/login');
  await page.getByLabel('User name').fill(user);
  await page.getByLabel('Password').fill(password);
  await page.getByRole('button', { name: 'Log in' }).click();
  await page.getByRole('button', { name: 'Log out' }).waitFor();
}

/** What axe-core finds serious or critical, and any sideways scrolling of the page. */
export async function findings(page: Page) {
  await page.evaluate(AXE);
  const { violations } = await page.evaluate<axe.AxeResults>("axe.run({ resultTypes: ['violations'] })");
  const found = violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
  if (await page.evaluate('document.documentElement.scrollWidth > innerWidth')) found.push('Wider than the screen');
  return found.map((finding) => `${page.url()} ${finding}`);
}
