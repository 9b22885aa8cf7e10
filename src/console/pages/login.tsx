import { mayPublish } from '../../model/accounts.js';
import { UddiError } from '../../model/errors.js';
import { localPath, PATH, withQuery } from '../paths.js';
import { CSRF_FIELD } from '../session.js';
import { Hidden, PostForm, Refusal, TextField } from '../views/fields.js';
import { attempt, done, statusOf, textOf, type Outcome, type Page, type Visitor } from '../visitor.js';

interface Login {
  next?: string;
  /** The fields of a form that was sent after its session had ended. */
  pending?: string;
  error?: UddiError;
}

function loginForm({ caller, form }: Visitor, { next, pending, error }: Login): Page {
  const body = (
    <PostForm class="card dialog" action={PATH.login}>
      <h1>Log in</h1>
      {pending ? (
        <p class="notice warn">Your session has ended. What you typed is kept: log in to carry on.</p>
      ) : (
        <p class="lead">Use your account on this registry.</p>
      )}
      <Refusal error={error} />
      {caller.confidential ? (
        <>
          <Hidden fields={{ next, pending }} />
          <TextField
            name="user"
            label="User name"
            value={error && textOf(form, 'user')}
            input={{ required: true, autocomplete: 'username', autocapitalize: 'none', autofocus: !error }}
          />
          <TextField
            name="password"
            label="Password"
            input={{ type: 'password', required: true, autocomplete: 'current-password', autofocus: !!error }}
          />
          <button class="button primary">Log in</button>
        </>
      ) : (
        <p class="notice warn">Passwords are not accepted over plain HTTP from another machine. Use HTTPS.</p>
      )}
    </PostForm>
  );
  return { title: 'Log in', body, status: error ? statusOf(error) : pending ? 403 : 200 };
}

function resumePage(next: string, pending: string): Page {
  const body = (
    <PostForm class="card dialog" action={next}>
      <h1>Welcome back</h1>
      <p class="lead">The form that you sent has not been acted on yet.</p>
      {[...new URLSearchParams(pending)].map(([name, value]) => (
        <Hidden fields={{ [name]: value }} />
      ))}
      <button class="button primary" autofocus>
        Send it again
      </button>
    </PostForm>
  );
  return { title: 'Welcome back', body };
}

/** Answers a visitor who needs to log in. A form that they sent is kept, except for any password in it. */
export function loginFirst(visitor: Visitor): Outcome {
  const { form, url } = visitor;
  if (form.size === 0) return { redirect: withQuery(PATH.login, { next: url }) };
  const kept = [...form].filter(([name]) => name !== CSRF_FIELD && name !== 'password');
  return loginForm(visitor, { next: url, pending: new URLSearchParams(kept).toString() });
}

export function loginPage(visitor: Visitor): Outcome {
  return loginForm(visitor, { next: visitor.query.get('next') ?? undefined });
}

async function discardToken({ registry, caller, session: { token } }: Visitor): Promise<void> {
  if (!token) return;
  const result = await attempt(() => registry.identity.discardToken(token, caller));
  // A token that is gone already needs no discarding, but one that stays valid must not pass for discarded.
  if (result instanceof UddiError && result.details.serverFault) throw result;
}

export async function logIn(visitor: Visitor): Promise<Outcome> {
  const { registry, caller, session, form } = visitor;
  const login = { next: form.get('next') ?? undefined, pending: form.get('pending') ?? undefined };
  const account = await attempt(() =>
    registry.identity.logIn(textOf(form, 'user'), form.get('password') ?? '', caller),
  );
  if (account instanceof UddiError) return loginForm(visitor, { ...login, error: account });
  await discardToken(visitor);
  session.start(await registry.identity.issueToken(account));
  visitor.account = account;
  const next = localPath(form.get('next'), mayPublish(account) ? PATH.mine : PATH.home);
  return login.pending ? resumePage(next, login.pending) : { redirect: next };
}

export async function logOut(visitor: Visitor): Promise<Outcome> {
  await discardToken(visitor);
  visitor.session.end();
  return done(PATH.home, 'loggedOut');
}
