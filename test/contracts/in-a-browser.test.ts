import { execFile, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { findings, hasChromium, launchChromium, logIn, openPage } from '../console/browser.js';
import { eventually, PASSWORDS } from '../support/basics.js';
import { registryForTest } from '../support/registry.js';
import { billingFiles, billingService, WITHOUT_PING, type Edit } from './support.js';

/** A folder for pictures of each step, wide and narrow. */
const { SCREENSHOTS } = process.env;

test.skipIf(!hasChromium || spawnSync('curl', ['--version']).status !== 0)(
  'a WSDL is uploaded, found, called and broken, and its service is seen to go down',
  async () => {
    const [registry, service, browser] = await Promise.all([registryForTest(), billingService(), launchChromium()]);
    onTestFinished(() => browser.close());
    const { page, complaints } = await openPage(browser, registry.url);
    const main = page.getByRole('main');
    async function look(name: string) {
      await page.waitForLoadState();
      for (const width of [390, 1280]) {
        await page.setViewportSize({ width, height: 800 });
        if (SCREENSHOTS) await page.screenshot({ path: join(SCREENSHOTS, `${name}-${width}.png`), fullPage: true });
        if (width === 390) complaints.push(...(await findings(page)));
      }
    }
    async function preview(...edits: Edit[]) {
      await page.goto('/uddi/wsdl');
      await main
        .getByLabel('WSDL file')
        .setInputFiles(billingFiles(['https://billing.example/soap', service.address], ...edits));
      await main.getByLabel('Business', { exact: true }).fill('Acme');
      await main.getByRole('button', { name: 'Preview' }).click();
      await main.getByRole('heading', { name: 'Preview' }).waitFor();
    }
    async function publish() {
      await main.getByRole('button', { name: 'Publish' }).click();
      await main.getByRole('heading', { name: 'Published' }).waitFor();
    }
    await logIn(page, 'uddi_publisher', PASSWORDS.uddi_publisher);
    await preview();
    await publish();

    await page.getByRole('banner').getByRole('searchbox').fill('invoice');
    await page.keyboard.press('Enter');
    await page.waitForURL(/search/);
    await main.getByRole('link', { name: 'BillingService' }).click();
    await main.locator('summary', { hasText: 'RefundInvoice' }).click();
    const servicePage = page.url();
    await look('service');
    const curl = await main.locator('pre:visible', { hasText: 'curl' }).innerText();
    const { stdout } = await promisify(execFile)('sh', ['-c', curl], { env: { ...process.env, no_proxy: '*' } });
    expect(stdout).toContain('CN-textxx');
    expect(service.refunds).toMatchObject([{ invoice: 'textxx', sum: { attributes: { currency: 'EUR' } } }]);

    await preview(WITHOUT_PING, ['name="note"', 'name="remark"']);
    await main.getByText('The operation Ping is removed from Billing.').waitFor();
    await look('preview');
    await publish();
    await page.goto(`${servicePage}/history`);
    await main.getByText('The operation Ping is removed from Billing.').waitFor();
    await look('history');
    await page.goto(servicePage);
    await main.getByRole('link', { name: 'BillingSoap' }).click();
    await main.getByRole('heading', { name: 'Implemented by' }).waitFor();
    await look('interface');

    const shows = (status: string) =>
      eventually(async () => {
        await page.goto(servicePage);
        expect(await main.locator('.health').innerText()).toContain(status);
      });
    await registry.setProperties({ outboundAllowList: new URL(service.address).hostname, endpointCheckSeconds: '1' });
    await shows('Up');
    service.stop();
    await shows('Down');
    await look('down');
    expect([service.refunds.length, complaints]).toEqual([1, []]);
  },
);
