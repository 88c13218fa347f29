// The error is about a field that nothing wrote. Its row matters only because a filter let it through.
import { clicks } from '../../harness/slices.mjs';

export default {
  html: ['Finish A', 'Finish B', 'Finish C', 'Report'].map((name) => `<button>${name}</button>`).join(' '),
  script: () => {
    const tasks = [{}, { owner: 'b' }, { owner: 'c' }];
    const [report, ...finishers] = [...document.querySelectorAll('button')].reverse();
    finishers.reverse().forEach((button, index) => (button.onclick = () => (tasks[index].isDone = true)));
    report.onclick = () => tasks.filter((task) => task.isDone).map((task) => task.owner.trim());
  },
  visit: clicks('Finish A', 'Finish B', 'Finish C', 'Report'),
  error: "reading 'trim'",
  slices: { dom: ['Finish A', 'Finish B', 'Finish C', 'Report'], weak: ['Finish A', 'Report'] },
};
