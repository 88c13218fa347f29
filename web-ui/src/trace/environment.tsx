import type { Details, Trace } from '../api/types';
import { counted, moment } from '../controls/quantities';
import { Section } from '../controls/titles';

export function EnvironmentFacts({ trace, details: { browser, environment } }: { trace: Trace; details: Details }) {
  const { viewport, pixelRatio, prefersDark, prefersReducedMotion } = environment;
  const method = trace.strategy === 'search' ? 'search' : `${trace.strategy}, level ${trace.level}`;
  const facts = {
    Browser: browser,
    Viewport: `${viewport.width} × ${viewport.height}, pixel ratio ${pixelRatio}`,
    Preferences: `${prefersDark ? 'Dark' : 'Light'} scheme${prefersReducedMotion ? ', reduced motion' : ''}`,
    Locale: environment.locale,
    'Time zone': environment.timeZone,
    Recorded: moment(environment.started),
    'User agent': environment.userAgent,
    Reduction: `${counted(trace.replays, 'replay')}, strategy ${method}`,
  };
  return (
    <Section title="Environment">
      <dl class="card padded terms">
        {Object.entries(facts).map(([term, fact]) => (
          <div key={term}>
            <dt>{term}</dt>
            <dd>{fact}</dd>
          </div>
        ))}
      </dl>
    </Section>
  );
}
