/** What surrounds every page. */
import type { VNode } from 'preact';
import { isAdministrator, mayPublish } from '../../model/accounts.js';
import { assetPath } from '../assets.js';
import { KIND, SEARCHABLE_KINDS } from '../kinds.js';
import { PATH, withQuery } from '../paths.js';
import { NOTICES, useVisitor, type Page, type Section } from '../visitor.js';
import { PostForm } from './fields.js';
import { Icon } from './icons.js';
import { SmallSearchBox } from './search-box.js';

function Navigation({ current }: { current?: Section }): VNode {
  const { account } = useVisitor();
  const links: [Section, string, string][] = [
    ...SEARCHABLE_KINDS.map((kind): [Section, string, string] => [kind, KIND[kind].heading, PATH[kind]]),
    ['taxonomies', 'Taxonomies', PATH.taxonomies],
  ];
  if (account && mayPublish(account)) links.push(['mine', 'My entries', PATH.mine]);
  if (account && isAdministrator(account)) links.push(['manage', 'Administration', PATH.properties]);
  return (
    <nav aria-label="Main">
      {links.map(([section, label, href]) => (
        <a href={href} aria-current={section === current ? 'true' : undefined}>
          {label}
        </a>
      ))}
    </nav>
  );
}

function AccountMenu(): VNode {
  const { account, url, form } = useVisitor();
  if (!account) {
    const comeBack = form.size === 0 && !/^\/uddi\/?(\?|$|log)/.test(url);
    return (
      <div class="account">
        <a href={withQuery(PATH.login, { next: comeBack ? url : undefined })}>Log in</a>
      </div>
    );
  }
  return (
    <PostForm class="account" action={PATH.logout}>
      <span>
        <Icon name="user" />
        <bdi>{account.name}</bdi>
      </span>
      <button>Log out</button>
    </PostForm>
  );
}

export function Layout({ page }: { page: Page }): VNode {
  const { registry, query, form } = useVisitor();
  const operator = registry.node.properties.get('operatorName');
  const notice = Object.entries(NOTICES).find(([name]) => form.size === 0 && name === query.get('done'))?.[1];
  return (
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>{`${page.title} · ${operator}`}</title>
        <link rel="icon" href={assetPath('icon.svg')} />
        <link rel="stylesheet" href={assetPath('inter/wght.css')} />
        <link rel="stylesheet" href={assetPath('console.css')} />
        <script type="module" src={assetPath('console.js')} />
      </head>
      <body>
        <header class="masthead">
          <a class="skip" href="#main">
            Skip to content
          </a>
          <div class="bar">
            <a class="brand" href={PATH.home}>
              <img src={assetPath('icon.svg')} alt="" width="28" height="28" />
              <bdi>{operator}</bdi>
            </a>
            <Navigation current={page.section} />
            <SmallSearchBox text={page.searched} />
            <AccountMenu />
          </div>
        </header>
        <main id="main">
          {notice && (
            <p class="notice good" role="status">
              {notice}
            </p>
          )}
          {page.body}
        </main>
        <footer>
          <span>UDDI registry</span>
          <nav aria-label="Endpoints">
            <a href="/uddi/v3/inquiry">UDDI v3 API</a>
            <a href="/uddi/inquiry">UDDI v2 API</a>
            <a href="/api/v1/openapi.json">JSON API</a>
          </nav>
        </footer>
      </body>
    </html>
  );
}
