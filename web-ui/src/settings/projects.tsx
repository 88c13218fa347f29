import { useState } from 'preact/hooks';
import type { Project, Projects } from '../api/types';
import { useLoad } from '../api/use-load';
import { Snippet } from '../controls/copy';
import { Confirm } from '../controls/dialog';
import { Icon } from '../controls/icon';
import { OutsideLink } from '../controls/outside-link';
import { Pending } from '../controls/states';
import { Section } from '../controls/titles';
import { toast } from '../controls/toast';
import { useSession } from '../shell/session';
import { ProjectDialog, TRACKERS } from './project-dialog';

export function ProjectList({ canEdit }: { canEdit: boolean }) {
  const { api } = useSession();
  const list = useLoad('projects', (signal) => api.json<Projects>('projects', { signal }));
  const [isAdding, setIsAdding] = useState(false);
  const add = (
    <button type="button" class="button" onClick={() => setIsAdding(true)}>
      <Icon name="plus" />
      New project
    </button>
  );
  return (
    <Section
      title="Projects"
      note="Where an app may record its visitors, and where its bugs are tracked."
      action={canEdit && add}
    >
      {list.value?.projects.map((project) => (
        <ProjectCard key={project.id} project={project} canEdit={canEdit} onChange={list.reload} />
      )) ?? <Pending of={list} />}
      {isAdding && <ProjectDialog onSaved={list.reload} onClose={() => setIsAdding(false)} />}
    </Section>
  );
}

function ProjectCard({ project, canEdit, onChange }: { project: Project; canEdit: boolean; onChange(): void }) {
  const { api } = useSession();
  const { id, name, key, origins, tracker } = project;
  const [open, setOpen] = useState<'edit' | 'key' | 'delete'>();
  const close = () => setOpen(undefined);
  const opener = (dialog: typeof open, words: string) => (
    <button type="button" class="button small" onClick={() => setOpen(dialog)}>
      {words}
    </button>
  );
  async function change(method: 'POST' | 'DELETE', path: string, done: string) {
    await api.send(path, { method });
    onChange();
    toast(done);
  }

  return (
    <article class="card padded stack" aria-label={name}>
      <div class="section-head">
        <h3 class="project-name">{name}</h3>
        {canEdit && (
          <div class="buttons">
            {opener('edit', 'Edit')}
            {opener('key', 'Replace key')}
            {id !== 'default' && opener('delete', 'Delete')}
          </div>
        )}
      </div>
      <dl class="terms">
        <div>
          <dt>Origins</dt>
          <dd>
            {origins.join(', ') || <span class="quiet">None. The script tag works only on origins listed here.</span>}
          </dd>
        </div>
        <div>
          <dt>Bug tracker</dt>
          <dd>
            {tracker ? (
              <>
                {TRACKERS[tracker.kind]}, <OutsideLink to={tracker.url}>{tracker.url}</OutsideLink>
              </>
            ) : (
              <span class="quiet">None</span>
            )}
          </dd>
        </div>
        <div>
          <dt>Id</dt>
          <dd>
            <code>{id}</code>
          </dd>
        </div>
      </dl>
      <div class="field">
        <Snippet
          text={`<script src="${location.origin}/recorder.js" data-key="${key}"></script>`}
          what="the script tag"
        />
        <p class="hint">Put it before the app’s own scripts. The key is public, and can only upload.</p>
      </div>
      {open === 'edit' && <ProjectDialog project={project} onSaved={onChange} onClose={close} />}
      {open === 'key' && (
        <Confirm
          title={`Replace the key of ${name}?`}
          verb="Replace key"
          onConfirm={() => change('POST', `projects/${id}/key`, 'The key is replaced.')}
          onClose={close}
        >
          Pages with the old script tag can send nothing until they have the new one.
        </Confirm>
      )}
      {open === 'delete' && (
        <Confirm
          title={`Delete ${name}?`}
          verb="Delete project"
          onConfirm={() => change('DELETE', `projects/${id}`, 'The project is deleted.')}
          onClose={close}
        >
          Its script tag stops working. Its traces move to the default project.
        </Confirm>
      )}
    </article>
  );
}
