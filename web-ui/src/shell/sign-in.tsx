import { Api } from '../api/client';
import { Field, Form, Submit } from '../controls/form';
import { Notice } from '../controls/states';
import { PageTitle } from '../controls/titles';
import { keepToken } from './session';

export function SignIn({ wasRefused, onSignedIn }: { wasRefused: boolean; onSignedIn(): void }) {
  async function signIn(fields: (name: string) => string) {
    const secret = fields('token');
    await new Api(secret).send('me');
    onSignedIn();
    keepToken(secret);
  }
  return (
    <div class="sign-in">
      <div class="card padded stack">
        <PageTitle title="Sign in" />
        <p class="quiet">jstrace cuts a recorded visit down to the few steps that show a bug.</p>
        {wasRefused && <Notice tone="warning">Your token no longer works. Sign in with another.</Notice>}
        <Form onSubmit={signIn} buttons={<Submit>Sign in</Submit>}>
          <Field label="Token" hint="It stays in this browser until you sign out.">
            {(field) => <input {...field} name="token" type="password" autocomplete="current-password" required />}
          </Field>
        </Form>
      </div>
      <h2>Where do I get a token?</h2>
      <p class="quiet">
        <code>jstrace serve</code> prints the first one when it first starts, unless you set your own in{' '}
        <code>JSTRACE_ADMIN_TOKEN</code>. An admin makes more under Settings.
      </p>
    </div>
  );
}
