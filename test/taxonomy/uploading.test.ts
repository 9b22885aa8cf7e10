import { randomBytes } from 'node:crypto';
import { expect, onTestFinished, test } from 'vitest';
import { findings, hasChromium, launchChromium, logIn, openPage } from '../console/browser.js';
import { clientOf, User } from '../console/support.js';
import { PASSWORDS } from '../support/basics.js';
import { registryForFile } from '../support/registry.js';
import { workbookOf } from './workbooks.js';

const PAGE = '/uddi/manage/value-sets';
const registry = await registryForFile();
const admin = await new User(registry.url).logIn('ias_admin');

async function newSet(name: string) {
  const [{ tModelKey }] = await clientOf(registry).saveTModel({ name });
  const stored = () =>
    registry.sql('select value from value_set_value where tmodel_key = $1 order by 1', [tModelKey.slice(5)]);
  return async () => (await stored()).map(({ value }) => value);
}

test('the badges say what -getTaxonomies says', async () => {
  const { text } = await admin.open(PAGE);
  expect(text).toContain('unspsc-org:unspsc None By the form of the code');
  expect(text).toContain('naics:2017 2,203 Against its values');
});

test("one file's columns are not applied to another", async () => {
  const stored = await newSet('Fruit');
  const previewed = await admin.upload(
    await admin.open(PAGE),
    { 'a.csv': 'Fig,F' },
    { tModel: 'Fruit', valueColumn: '2', preview: 'yes' },
  );
  await admin.upload(previewed, { 'b.csv': 'P,Pear' });
  expect(await stored()).toEqual(['P']);
});

test('a file too large to keep is asked for again', async () => {
  const stored = await newSet('Bulk');
  const file = { 'bulk.csv': `Code,Name,Notes\nA,Apple,${randomBytes(3_500_000).toString('base64')}` };
  const previewed = await admin.upload(await admin.open(PAGE), file, { tModel: 'Bulk', preview: 'yes' });
  expect(previewed.text).toContain('bulk.csv is too large to keep');
  expect((await admin.upload(previewed, {})).text).toContain('Choose the file bulk.csv again.');
  expect(await stored()).toEqual([]);
});

test.skipIf(!hasChromium)('a workbook is chosen once, and then refused, previewed and loaded', async () => {
  const stored = await newSet('Lands');
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const { page } = await openPage(browser, registry.url);
  const press = (name: string) => page.getByRole('button', { name, exact: true }).click();
  await logIn(page, 'ias_admin', PASSWORDS.ias_admin);
  await page.goto(PAGE);
  await page.getByLabel('tModel', { exact: true }).fill('Lands');
  const buffer = workbookOf([
    ['name', 'alpha-2', 'country-code'],
    ['Fiji', 'FJ', 242],
    ['Chad', 'TD', 148],
  ]);
  await page.getByLabel('File').setInputFiles({ name: 'lands.xlsx', mimeType: 'application/octet-stream', buffer });
  await press('Load');
  expect(await page.getByRole('alert').innerText()).toMatch(/could hold the values: "alpha-2", "country-code"\.$/);

  await page.getByLabel('Value column').selectOption({ label: 'alpha-2 (FJ)' });
  await press('Preview');
  const card = page.locator('.card', { hasText: 'How the file was read' });
  expect(await card.innerText()).toMatch(/sheet "Codes"[^]*column 2 "alpha-2"[^]*FJ\s+Fiji/);
  expect([await stored(), await findings(page)]).toEqual([[], []]);

  await press('Load');
  await page.getByText('Loaded 2 values into Lands').waitFor();
  expect(await stored()).toEqual(['FJ', 'TD']);
});
