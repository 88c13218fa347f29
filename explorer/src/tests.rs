//! Pruning loses no state. Pages are generated, their dependences found from their text by the real analysis, and their
//! sequences run on a model of what they do.

use std::collections::{BTreeSet, HashMap};
use std::time::Duration;

use fastrand::Rng;
use jstrace_analyzer::{Dependences, find_dependences};
use jstrace_checker::Site;
use jstrace_replayer::{Gesture, Move, Offer};

use crate::moves::Moves;
use crate::relation::Relation;
use crate::tree::{Novelty, ROOT, Tree};

const PAGES: u64 = 150;
const DEPTH: usize = 5;
const BUTTONS: usize = 4;
const FUNCTIONS: usize = 5;
const VARIABLES: usize = 5;

#[derive(Debug, Clone)]
enum Statement {
    Set(usize, i32),
    Add(usize, usize),
    Push(i32),
    Count(usize),
    Register(usize, Option<usize>),
    Hide(usize, bool),
    If(usize, i32, Box<Statement>),
}

#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct State {
    variables: [i32; VARIABLES],
    list: Vec<i32>,
    handlers: [Option<usize>; BUTTONS],
    hidden: [bool; BUTTONS],
}

struct Page {
    functions: Vec<Vec<Statement>>,
    start: State,
}

impl Statement {
    fn draw(dice: &mut Rng) -> Self {
        let (variable, button, number) = (dice.usize(..VARIABLES), dice.usize(..BUTTONS), dice.i32(0..3));
        match dice.u8(..12) {
            0..3 => Self::Set(variable, number + 1),
            3..5 => Self::Add(variable, dice.usize(..VARIABLES)),
            5 => Self::Push(number),
            6 => Self::Count(variable),
            7 | 8 => Self::Register(button, Some(dice.usize(..=FUNCTIONS)).filter(|function| *function < FUNCTIONS)),
            9 => Self::Hide(button, dice.bool()),
            _ => Self::If(variable, number, Box::new(Self::draw(dice))),
        }
    }

    fn text(&self) -> String {
        match self {
            Self::Set(variable, number) => format!("v{variable} = {number};"),
            Self::Add(variable, other) => format!("v{variable} = v{other} + 1;"),
            Self::Push(number) => format!("list.push({number});"),
            Self::Count(variable) => format!("v{variable} = list.length;"),
            Self::Register(button, None) => format!("byId('b{button}').onclick = null;"),
            Self::Register(button, Some(function)) => format!("byId('b{button}').onclick = f{function};"),
            Self::Hide(button, hides) => format!("byId('b{button}').hidden = {hides};"),
            Self::If(variable, number, then) => format!("if (v{variable} > {number}) {{ {} }}", then.text()),
        }
    }

    fn run(&self, state: &mut State) {
        match *self {
            Self::Set(variable, number) => state.variables[variable] = number,
            Self::Add(variable, other) => state.variables[variable] = state.variables[other] + 1,
            Self::Push(number) => state.list.push(number),
            Self::Count(variable) => state.variables[variable] = state.list.len() as i32,
            Self::Register(button, function) => state.handlers[button] = function,
            Self::Hide(button, hides) => state.hidden[button] = hides,
            Self::If(variable, number, ref then) if state.variables[variable] > number => then.run(state),
            Self::If(..) => {}
        }
    }
}

impl Page {
    fn draw(dice: &mut Rng) -> Self {
        let mut function = || Vec::from_iter((0..dice.usize(1..=2)).map(|_| Statement::draw(dice)));
        let functions = Vec::from_iter((0..FUNCTIONS).map(|_| function()));
        let handlers = std::array::from_fn(|button| (button == 0 || dice.u8(..4) > 0).then_some(button));
        Self { functions, start: State { handlers, ..State::default() } }
    }

    fn text(&self) -> String {
        let mut text = String::from_iter((0..BUTTONS).map(|button| format!("<button id=b{button}>B</button>")));
        text += "<script>\nconst byId = (id) => document.getElementById(id), list = [];\n";
        text.extend((0..VARIABLES).map(|variable| format!("let v{variable} = 0;\n")));
        for (number, body) in self.functions.iter().enumerate() {
            text += &format!("function f{number}() {{ {} }}\n", String::from_iter(body.iter().map(Statement::text)));
        }
        let registered = self.start.handlers.iter().enumerate().filter(|(_, function)| function.is_some());
        text.extend(registered.map(|(button, function)| Statement::Register(button, *function).text()));
        text + "</script>"
    }

    fn dependences(&self) -> Dependences {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("index.html"), self.text()).unwrap();
        let site = Site::in_folder(folder.path()).unwrap();
        find_dependences(&site, &site.pages, &|_| Ok(Vec::new()), Duration::from_secs(600)).unwrap()
    }

    /// The states that the worklist reaches, and the sequences that it takes.
    fn search(&self, found: &Dependences, relation: &Relation, dice: &mut Rng) -> (BTreeSet<State>, usize) {
        let (mut tree, mut moves) = (Tree::new(Some(DEPTH)), Moves::default());
        let mut states = HashMap::from([(ROOT, self.start.clone())]);
        tree.offer(ROOT, &moves.learn(offers(&self.start, found)));
        while let Some(node) = tree.take_turn() {
            let made = *dice.choice(tree.untried(node)).unwrap();
            let mut state = states[&node].clone();
            let function = state.handlers[moves[made].intent.element.parse::<usize>().unwrap()].unwrap();
            self.functions[function].iter().for_each(|statement| statement.run(&mut state));
            let offered = moves.learn(offers(&state, found));
            let novelty = dice.choice([Novelty::Nothing, Novelty::Code]).unwrap();
            tree.strike_off(node, made);
            let child = tree.extend((node, made), novelty, |one, other| relation.commute(&moves[one], &moves[other]));
            tree.offer(child, &offered);
            states.insert(child, state);
        }
        (states.into_values().collect(), tree.sequences())
    }
}

fn offers(state: &State, found: &Dependences) -> Vec<Offer> {
    let offer = |button: usize| {
        let is_own = |event: &usize| found.events[*event].selector == format!("#b{button}");
        let fires = Vec::from_iter((0..found.events.len()).filter(is_own));
        let intent = Move { element: button.to_string(), gesture: Gesture::Click, declines: false };
        Offer {
            intent,
            family: String::new(),
            weight: 1.0,
            is_accounted: !fires.is_empty(),
            fires,
            incidental: Vec::new(),
        }
    };
    (0..BUTTONS).filter(|button| state.handlers[*button].is_some() && !state.hidden[*button]).map(offer).collect()
}

#[test]
fn pruning_loses_no_reachable_state() {
    let (mut run, mut spared, mut caught) = (0, 0, 0);
    for seed in 0..PAGES {
        let dice = &mut Rng::with_seed(seed);
        let page = Page::draw(dice);
        let found = page.dependences();
        let (all, sequences) = page.search(&found, &Relation::default(), dice);
        let (reached, fewer) = page.search(&found, &Relation::of(&found), dice);
        assert_eq!(reached, all, "{}\n{found:#?}", page.text());
        (run, spared) = (run + fewer, spared + sequences - fewer);

        let careless = Relation::of(&Dependences::default());
        caught += u64::from(page.search(&found, &careless, dice).0 != all);
    }
    assert!(spared > run, "pruning spared only {spared} sequences, and left {run}");
    assert!(caught > PAGES / 2, "with no dependences at all, only {caught} pages lose a state");
}
