import { useState } from 'preact/hooks';
import type { NewToken, Token, Tokens } from '../api/types';
import { useLoad } from '../api/use-load';
import { Snippet } from '../controls/copy';
import { Cancel, Confirm, Dialog } from '../controls/dialog';
import { Field, Form, Submit, type Fields } from '../controls/form';
import { Icon } from '../controls/icon';
import { Ago } from '../controls/quantities';
import { Pending } from '../controls/states';
import { Section } from '../controls/titles';
import { toast } from '../controls/toast';
import { useSession } from '../shell/session';

export function TokenList() {
  const { api, me } = useSession();
  const list = useLoad('tokens', (signal) => api.json<Tokens>('tokens', { signal }));
  const [isAdding, setIsAdding] = useState(false);
  const [made, setMade] = useState<NewToken>();
  const [doomed, setDoomed] = useState<Token>();
  const tokens = list.value?.tokens;

  async function make(fields: Fields) {
    const json = { name: fields('name'), admin: fields('admin') !== '' };
    setMade(await api.json<NewToken>('tokens', { method: 'POST', json }));
    setIsAdding(false);
    list.reload();
  }
  async function revoke({ id }: Token) {
    await api.send(`tokens/${id}`, { method: 'DELETE' });
    list.reload();
    toast('The token is revoked.');
  }

  const add = (
    <button type="button" class="button" onClick={() => setIsAdding(true)}>
      <Icon name="plus" />
      New token
    </button>
  );
  return (
    <Section
      title="Tokens"
      note="One for each person or program. Any token can read, upload and delete traces."
      action={add}
    >
      {!tokens && <Pending of={list} />}
      {tokens?.length === 0 && <p class="card padded quiet">There are none besides JSTRACE_ADMIN_TOKEN.</p>}
      {tokens && tokens.length > 0 && (
        <ul class="card rows">
          {tokens.map((token) => (
            <li key={token.id} class="row">
              <div class="row-main">
                <strong>{token.name}</strong>
                <div class="facts">
                  <span>{token.admin ? 'Admin' : 'Member'}</span>
                  {token.created && <Ago when={token.created} />}
                  {token.id === me?.id && <span class="badge">Yours</span>}
                </div>
              </div>
              <button
                type="button"
                class="button small"
                aria-label={`Revoke ${token.name}`}
                onClick={() => setDoomed(token)}
              >
                Revoke
              </button>
            </li>
          ))}
        </ul>
      )}
      {isAdding && <TokenDialog onSubmit={make} onClose={() => setIsAdding(false)} />}
      {made && (
        <Dialog title={`The token for ${made.name}`} onClose={() => setMade(undefined)}>
          <div class="field">
            <Snippet text={made.token} what="the token" />
            <p class="hint">Copy it now. It is not shown again.</p>
          </div>
        </Dialog>
      )}
      {doomed && (
        <Confirm
          title={`Revoke ${doomed.name}?`}
          verb="Revoke token"
          onConfirm={() => revoke(doomed)}
          onClose={() => setDoomed(undefined)}
        >
          {doomed.id === me?.id
            ? 'This is your own token. You will be signed out.'
            : 'Whoever uses it loses access at once.'}
        </Confirm>
      )}
    </Section>
  );
}

function TokenDialog({ onSubmit, onClose }: { onSubmit(fields: Fields): Promise<void>; onClose(): void }) {
  const buttons = (
    <>
      <Cancel onClick={onClose} />
      <Submit>Make token</Submit>
    </>
  );
  return (
    <Dialog title="New token" onClose={onClose}>
      <Form onSubmit={onSubmit} buttons={buttons}>
        <Field label="Name" hint="Who or what will use it.">
          {(field) => <input {...field} name="name" required />}
        </Field>
        <label class="tick">
          <input type="checkbox" name="admin" />
          <span>
            Admin
            <span class="hint">May also manage projects and tokens.</span>
          </span>
        </label>
      </Form>
    </Dialog>
  );
}
