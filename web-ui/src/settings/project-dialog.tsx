import { useState } from 'preact/hooks';
import type { Project, TrackerKind } from '../api/types';
import { Cancel, Dialog } from '../controls/dialog';
import { Choice, Field, Form, Submit, type Fields } from '../controls/form';
import { toast } from '../controls/toast';
import { useSession } from '../shell/session';

export const TRACKERS: Record<TrackerKind, string> = { github: 'GitHub', gitlab: 'GitLab', jira: 'Jira' };

const ADDRESSES: Record<TrackerKind, { example: string; hint: string }> = {
  github: { example: 'https://github.com/team/app', hint: 'The repository’s page.' },
  gitlab: { example: 'https://gitlab.com/team/app', hint: 'The repository’s page.' },
  jira: {
    example: 'https://jira.example.com/?pid=10000&issuetype=10004',
    hint: 'The site, with the ids of the project and the issue type: ?pid=…&issuetype=…',
  },
};

/** Makes a project, where none is given. */
export function ProjectDialog({ project, onSaved, onClose }: { project?: Project; onSaved(): void; onClose(): void }) {
  const { api } = useSession();
  const [kind, setKind] = useState<TrackerKind | ''>(project?.tracker?.kind ?? '');

  async function save(fields: Fields) {
    const json: Omit<Project, 'id' | 'key'> = {
      name: fields('name'),
      origins: fields('origins')
        .split(/[\s,]+/)
        .filter(Boolean),
      tracker: kind ? { kind, url: fields('tracker') } : null,
    };
    await api.send(project ? `projects/${project.id}` : 'projects', { method: project ? 'PUT' : 'POST', json });
    onSaved();
    onClose();
    toast('The project is saved.');
  }

  const buttons = (
    <>
      <Cancel onClick={onClose} />
      <Submit>Save</Submit>
    </>
  );
  return (
    <Dialog title={project ? 'Edit project' : 'New project'} onClose={onClose}>
      <Form onSubmit={save} buttons={buttons}>
        <Field label="Name">{(field) => <input {...field} name="name" defaultValue={project?.name} required />}</Field>
        <Field label="Origins" hint="One a line. List those that serve the app’s scripts, styles and images too.">
          {(field) => (
            <textarea
              {...field}
              name="origins"
              class="code"
              rows={3}
              placeholder="https://shop.example"
              spellcheck={false}
              defaultValue={project?.origins.join('\n')}
            />
          )}
        </Field>
        <Choice<typeof kind>
          label="Bug tracker"
          options={{ '': 'None', ...TRACKERS }}
          value={kind}
          onChange={setKind}
        />
        {kind && (
          <Field label="Address of the tracker" hint={ADDRESSES[kind].hint}>
            {(field) => (
              <input
                {...field}
                name="tracker"
                type="url"
                placeholder={ADDRESSES[kind].example}
                defaultValue={project?.tracker?.url}
                required
              />
            )}
          </Field>
        )}
      </Form>
    </Dialog>
  );
}
