import { Notice } from '../controls/states';
import { PageTitle } from '../controls/titles';
import { useSession } from '../shell/session';
import { ProjectList } from './projects';
import { TokenList } from './tokens';

export function SettingsPage() {
  const me = useSession().me!;
  return (
    <div class="settings">
      <div>
        <PageTitle title="Settings" />
        <p class="quiet">
          You are signed in as {me.name}, {me.admin ? 'an admin' : 'a member'}.
        </p>
      </div>
      {!me.admin && <Notice tone="info">Only an admin can change projects, or see and make tokens.</Notice>}
      <ProjectList canEdit={me.admin} />
      {me.admin && <TokenList />}
    </div>
  );
}
