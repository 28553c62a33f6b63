//! Reads the files in `grammars/`, each of which describes programs in one language.
//!
//! A rule is its name and a colon, followed by its choices. A choice is a weight and a template,
//! which goes on over the lines that are indented further. Every program makes some choices much
//! more often than their weight says and leaves others out, so that rare combinations come up.
//!
//! | After the weight | The choice |
//! | --- | --- |
//! | `!` | keeps its weight in every program |
//! | `*` | nests expressions, and is left out at the program's greatest depth |
//! | `^` | nests statements, likewise |
//!
//! A template is text with holes. A *sort* is a label on a variable, such as its usual type. A
//! choice is made only where the variables that it needs are in scope, and braces end a scope.
//!
//! | Hole | Meaning |
//! | --- | --- |
//! | `<rule>` | one of the rule's choices |
//! | `<rule*1-4>` | one to four of them, each on its own line |
//! | `<3..9>`, `<30..90%>` | a number; that share of the rounds of the program's hot loop |
//! | `<=2>` | what this template's second hole gave, counting those that give text |
//! | `<@sort>` | a variable |
//! | `<&sort:rule>` | the rule once for each variable, which meanwhile has the sort `it` |
//! | `<+sort,sort>` | a new variable, in scope after its declaration |
//! | `<:sort,sort>` | a new variable, in scope from the template's next line, brace or last hole |
//! | `<!sort>` | a permission, such as to `break`, for the rest of the template |
//! | `<?sort>` | no text, but needs a variable or permission |
//! | `<-sort>`, `<-*>` | hides the sort, or every sort, for the rest of the template |
//! | `<~sort,sort>` | the rest of the line is not written, but becomes the only variable of each sort |

use std::collections::HashMap;
use std::ops::RangeInclusive;

pub struct Grammar {
    rules: HashMap<String, Vec<Choice>>,
}

pub struct Choice {
    /// Its line in the file.
    pub line: usize,
    pub weight: u32,
    pub is_fixed: bool,
    pub nests: Option<Nesting>,
    pub pieces: Vec<Piece>,
}

#[derive(Clone, Copy)]
pub enum Nesting {
    Expression,
    Statement,
}

pub enum Piece {
    Text(String),
    Rule { name: String, times: RangeInclusive<u32> },
    Number(RangeInclusive<u32>),
    PerCentOfRounds(RangeInclusive<u32>),
    Again(usize),
    Variable(String),
    ForEach { sort: String, rule: String },
    DeclareAfter(Vec<String>),
    DeclareWithin(Vec<String>),
    Permit(Vec<String>),
    Need(String),
    Hide(String),
    Alias(Vec<String>),
}

/// The indentation of a choice's first line is less than this.
const CONTINUATION: &str = "     ";

impl Grammar {
    pub fn parse(text: &str) -> Grammar {
        let mut rules: HashMap<String, Vec<Choice>> = HashMap::new();
        let mut rule = "";
        for (line, content) in (1..).zip(text.lines()) {
            if content.trim().is_empty() || content.trim().starts_with('#') {
                continue;
            } else if !content.starts_with(' ') {
                rule = content.strip_suffix(':').expect("a rule's name ends in a colon");
                assert!(rules.insert(rule.into(), Vec::new()).is_none(), "two rules are `{rule}`");
                continue;
            }
            let choices = rules.get_mut(rule).expect("a choice follows a rule's name");
            match choices.last_mut().filter(|_| content.starts_with(CONTINUATION)) {
                Some(choice) => choice.pieces.extend(pieces(&format!("\n{}", content.trim()))),
                None => choices.push(Choice::parse(line, content.trim())),
            }
        }
        Grammar { rules }
    }

    pub fn choices(&self, rule: &str) -> &[Choice] {
        self.rules.get(rule).unwrap_or_else(|| panic!("the grammar has no rule `{rule}`"))
    }

    pub fn all_choices(&self) -> impl Iterator<Item = &Choice> {
        self.rules.values().flatten()
    }
}

impl Choice {
    fn parse(line: usize, content: &str) -> Choice {
        let (head, template) = content.split_once(' ').unwrap_or((content, ""));
        let weight = head.trim_end_matches(['!', '*', '^']).parse();
        let marks = [('*', Nesting::Expression), ('^', Nesting::Statement)];
        Choice {
            line,
            weight: weight.unwrap_or_else(|_| panic!("line {line} lacks a weight")),
            is_fixed: head.contains('!'),
            nests: marks.into_iter().find(|(mark, _)| head.contains(*mark)).map(|(_, kind)| kind),
            pieces: pieces(template.trim_start()),
        }
    }
}

impl Piece {
    /// Whether `<=N>` counts it.
    pub fn is_counted(&self) -> bool {
        use Piece::{Alias, Hide, Need, Permit, Text};
        !matches!(self, Text(_) | Permit(_) | Need(_) | Hide(_) | Alias(_))
    }
}

/// A `<` starts a hole if a `>` follows before any space or other `<`.
fn pieces(template: &str) -> Vec<Piece> {
    let mut parts = template.split('<');
    let mut pieces = vec![Piece::Text(parts.next().unwrap_or_default().into())];
    for part in parts {
        match part.split_once('>').filter(|(inside, _)| !inside.contains(' ')) {
            Some((inside, text)) => pieces.extend([hole(inside), Piece::Text(text.into())]),
            None => pieces.push(Piece::Text(format!("<{part}"))),
        }
    }
    pieces.retain(|piece| !matches!(piece, Piece::Text(text) if text.is_empty()));
    pieces
}

fn hole(inside: &str) -> Piece {
    let number = |text: &str| text.parse::<u32>().unwrap_or_else(|_| panic!("bad hole <{inside}>"));
    let range = |text: &str, between| text.split_once(between).map(|(a, b)| number(a)..=number(b));
    let (mark, rest) = inside.split_at(1);
    let sorts = || rest.split(',').map(String::from).collect();
    match mark {
        "@" => Piece::Variable(rest.into()),
        "+" => Piece::DeclareAfter(sorts()),
        ":" => Piece::DeclareWithin(sorts()),
        "!" => Piece::Permit(sorts()),
        "?" => Piece::Need(rest.into()),
        "-" => Piece::Hide(rest.into()),
        "~" => Piece::Alias(sorts()),
        "=" => Piece::Again(number(rest) as usize - 1),
        "&" => {
            let (sort, rule) = rest.split_once(':').expect("`&` takes a sort and a rule");
            Piece::ForEach { sort: sort.into(), rule: rule.into() }
        }
        _ => match range(inside.trim_end_matches('%'), "..") {
            Some(range) if inside.ends_with('%') => Piece::PerCentOfRounds(range),
            Some(range) => Piece::Number(range),
            None => {
                let (name, times) = inside.split_once('*').unwrap_or((inside, "1-1"));
                Piece::Rule { name: name.into(), times: range(times, "-").expect("`*` takes A-B") }
            }
        },
    }
}
