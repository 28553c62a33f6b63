//! Expands a grammar into a program. The same seed always gives the same program.

use crate::grammar::{Choice, Grammar, Nesting, Piece};
use fastrand::Rng;
use std::collections::HashSet;

/// What a program multiplies a choice's weight by, each as likely as the next.
const EMPHASES: [u32; 8] = [0, 0, 0, 1, 1, 1, 2, 8];
/// Compiling is most of the cost, and few faults need a large program.
const PROGRAMS_PER_LARGE_ONE: u32 = 8;

pub struct Generator<'a> {
    grammar: &'a Grammar,
    random: Rng,
    emphasis_seed: u64,
    rounds: u32,
    is_large: bool,
    /// How much deeper each kind of [`Nesting`] may go.
    depth_left: [u32; 2],
    scope: Vec<Entry<'a>>,
    names_made: u32,
    text: String,
    /// The lines of the choices made.
    pub chosen: HashSet<usize>,
}

enum Entry<'a> {
    Variable { name: String, sorts: &'a [String] },
    It(String),
    Hidden(&'a str),
}

/// How far the filling of one template has come.
#[derive(Default)]
struct Template<'a> {
    /// The text that each hole gave.
    holes: Vec<String>,
    /// The sorts of the alias that this line defines, and where its text starts.
    alias: Option<(&'a [String], usize)>,
    /// The length of the scope at each open brace.
    braces: Vec<usize>,
    /// The positions in the scope of what ends with the template.
    lent: Vec<usize>,
    /// Parameters and loop variables, which must not be used before their body.
    waiting: Vec<Entry<'a>>,
    /// Variables whose declarations are not complete, and how many braces were open at each.
    declared: Vec<(usize, Entry<'a>)>,
}

impl<'a> Generator<'a> {
    pub fn new(grammar: &'a Grammar, seed: u64, rounds: u32) -> Generator<'a> {
        let mut random = Rng::with_seed(seed);
        let is_large = random.u32(..PROGRAMS_PER_LARGE_ONE) == 0;
        let depths = if is_large { [2..=3, 1..=2] } else { [1..=2, 0..=1] };
        Generator {
            grammar,
            emphasis_seed: random.u64(..),
            rounds,
            is_large,
            depth_left: depths.map(|depth| random.u32(depth)),
            random,
            scope: Vec::new(),
            names_made: 0,
            text: String::new(),
            chosen: HashSet::new(),
        }
    }

    pub fn program(&mut self, rule: &str) -> String {
        self.expand(rule);
        indented(&self.text)
    }

    fn expand(&mut self, rule: &str) {
        let choice = self.choose(rule);
        self.chosen.insert(choice.line);
        let depth_left = self.depth_left;
        if let Some(nesting) = choice.nests {
            self.depth_left[nesting as usize] -= 1;
        }
        self.fill(&choice.pieces);
        self.depth_left = depth_left;
    }

    fn choose(&mut self, rule: &str) -> &'a Choice {
        let choices = self.grammar.choices(rule).iter();
        let possible: Vec<&Choice> = choices.filter(|choice| self.is_possible(choice)).collect();
        let mut weights: Vec<u32> = possible.iter().map(|choice| self.weight(choice)).collect();
        if weights.iter().all(|&weight| weight == 0) {
            weights = possible.iter().map(|choice| choice.weight).collect();
        }
        assert!(!possible.is_empty(), "no choice of `{rule}` is possible after:\n{}", self.text);
        let mut ticket = self.random.u32(..weights.iter().sum::<u32>());
        let winner = weights.iter().position(|&weight| {
            let wins = ticket < weight;
            ticket = ticket.saturating_sub(weight);
            wins
        });
        possible[winner.expect("the ticket is below the total")]
    }

    fn weight(&self, choice: &Choice) -> u32 {
        let mut random = Rng::with_seed(self.emphasis_seed ^ ((choice.line as u64) << 32));
        choice.weight * if choice.is_fixed { 1 } else { EMPHASES[random.usize(..EMPHASES.len())] }
    }

    fn is_possible(&self, choice: &Choice) -> bool {
        let has_room = |nesting: Nesting| self.depth_left[nesting as usize] > 0;
        let mut own_aliases: Vec<&String> = Vec::new();
        choice.nests.is_none_or(has_room)
            && choice.pieces.iter().all(|piece| match piece {
                Piece::Variable(sort) | Piece::Need(sort) => {
                    own_aliases.contains(&sort) || self.visible(sort).next().is_some()
                }
                Piece::Alias(sorts) => {
                    own_aliases.extend(sorts);
                    true
                }
                _ => true,
            })
    }

    /// The newest first.
    fn visible(&self, sort: &str) -> impl Iterator<Item = &String> {
        let hides = move |entry: &&Entry| matches!(entry, Entry::Hidden(hidden) if [sort, "*"].contains(hidden));
        let entries = self.scope.iter().rev().take_while(move |entry| !hides(entry));
        entries.filter_map(move |entry| match entry {
            Entry::Variable { name, sorts } if sorts.iter().any(|own| own == sort) => Some(name),
            Entry::It(name) if sort == "it" => Some(name),
            _ => None,
        })
    }

    fn fill(&mut self, pieces: &'a [Piece]) {
        let mut template = Template::default();
        for (index, piece) in pieces.iter().enumerate() {
            if matches!(piece, Piece::Text(text) if text.starts_with('\n')) {
                self.end_alias(&mut template);
            }
            let start = self.text.len();
            if index + 1 == pieces.len() && !matches!(piece, Piece::Text(_)) {
                template.open(&mut self.scope);
            }
            match piece {
                Piece::Text(text) => {
                    self.text.push_str(text);
                    text.chars().for_each(|character| template.pass(character, &mut self.scope));
                }
                Piece::Again(hole) => self.text.push_str(&template.holes[*hole]),
                Piece::DeclareAfter(sorts) => {
                    template.declared.push((template.braces.len(), self.new_variable(sorts)));
                }
                Piece::DeclareWithin(sorts) => template.waiting.push(self.new_variable(sorts)),
                Piece::Permit(sorts) => {
                    template.lend(Entry::Variable { name: String::new(), sorts }, &mut self.scope);
                }
                Piece::Hide(sort) => template.lend(Entry::Hidden(sort), &mut self.scope),
                Piece::Alias(sorts) => template.alias = Some((sorts, start)),
                _ => self.draw(piece),
            }
            if piece.is_counted() {
                template.holes.push(self.text[start..].to_owned());
            }
        }
        self.end_alias(&mut template);
        template.lent.into_iter().rev().for_each(|position| _ = self.scope.remove(position));
        self.scope.extend(template.declared.into_iter().map(|(_, entry)| entry));
    }

    fn end_alias(&mut self, template: &mut Template<'a>) {
        if let Some((sorts, start)) = template.alias.take() {
            self.scope.extend(sorts.iter().map(|sort| Entry::Hidden(sort)));
            self.scope.push(Entry::Variable { name: self.text.split_off(start), sorts });
        }
    }

    /// Fills a hole that is left to chance.
    fn draw(&mut self, piece: &Piece) {
        match piece {
            Piece::Rule { name, times } => {
                let [first, second] = [(); 2].map(|()| self.random.u32(times.clone()));
                for index in 0..if self.is_large { first } else { first.min(second) } {
                    self.text.push_str(if index > 0 { "\n" } else { "" });
                    self.expand(name);
                }
            }
            Piece::Number(range) => self.text += &self.random.u32(range.clone()).to_string(),
            Piece::PerCentOfRounds(range) => {
                self.text += &(self.random.u32(range.clone()) * self.rounds / 100).to_string();
            }
            Piece::Variable(sort) => {
                // Newer variables are likelier, so that most of what is computed gets used.
                let count = self.visible(sort).count();
                let age = self.random.usize(..count).min(self.random.usize(..count + count / 2));
                let name = self.visible(sort).nth(age).cloned();
                self.text.extend(name);
            }
            Piece::ForEach { sort, rule } => {
                for name in self.visible(sort).cloned().collect::<Vec<_>>() {
                    let position = self.scope.len();
                    self.scope.push(Entry::It(name));
                    self.expand(rule);
                    self.scope.remove(position);
                    self.text.push('\n');
                }
            }
            _ => {}
        }
    }

    fn new_variable(&mut self, sorts: &'a [String]) -> Entry<'a> {
        self.names_made += 1;
        let name = format!("{}{}", sorts[0], self.names_made);
        self.text.push_str(&name);
        Entry::Variable { name, sorts }
    }
}

impl<'a> Template<'a> {
    fn lend(&mut self, entry: Entry<'a>, scope: &mut Vec<Entry<'a>>) {
        self.lent.push(scope.len());
        scope.push(entry);
    }

    fn open(&mut self, scope: &mut Vec<Entry<'a>>) {
        std::mem::take(&mut self.waiting).into_iter().for_each(|entry| self.lend(entry, scope));
    }

    fn pass(&mut self, character: char, scope: &mut Vec<Entry<'a>>) {
        match character {
            '{' => {
                self.braces.push(scope.len());
                self.open(scope);
            }
            '}' => {
                scope.truncate(self.braces.pop().expect("a template's braces match"));
                self.lent.retain(|&position| position < scope.len());
            }
            '\n' => {
                self.open(scope);
                let depth = self.braces.len();
                scope.extend(self.declared.extract_if(.., |it| it.0 == depth).map(|it| it.1));
            }
            _ => {}
        }
    }
}

/// Indents by braces, and drops empty lines.
pub fn indented(text: &str) -> String {
    let (mut result, mut depth) = (String::new(), 0_usize);
    for line in text.lines().map(str::trim).filter(|line| !line.is_empty()) {
        depth = depth.saturating_sub(line.starts_with('}').into());
        result.extend([&"    ".repeat(depth), line, "\n"]);
        depth += usize::from(line.ends_with('{'));
    }
    result
}

#[test]
fn an_alias_stands_for_its_line_until_it_is_replaced_or_hidden() {
    let grammar = Grammar::parse(
        "program:\n  1 <~next><+object>.go\n     <call>\n     <~next><=1>.stop\n     <call>\n     \
         <-*><!alone><call>\ncall:\n  1 <@next>()\n  1 <?alone>nothing",
    );
    for seed in 0..20 {
        let program = Generator::new(&grammar, seed, 100).program("program");
        assert_eq!(program, "object1.go()\nobject1.stop()\nnothing\n");
    }
}
