//! `total // count`, which is Python's division that rounds down, and here starts a comment.
//!
//! A comment is taken for a division if all of this holds:
//!
//! - It directly follows a value that is used and may be a number.
//! - It is spaced as an operator is, and not set off by more space before it than after.
//! - It is an expression that may be a number, and all its names are in scope.
//! - Its line has no `~/`, which would show that the writer knows better.
//! - It is no label for the value (`n = 5 // count`), no claim about it (`// n > 0`), and no note
//!   of its result (`1 + 2 // 3`).

use super::comment::Code;
use super::facts::{Origin, Usage};
use super::values::Expression;
use super::{File, line_from, warning};
use crate::lang::trout::TROUT;
use crate::lang::trout::grammar::Trout;
use crate::lang::trout::hints::FLOOR_DIVISION;
use crate::syntax::ast::{Name, Node, NodeId};
use crate::syntax::kit::Parser;
use crate::syntax::{Diagnostic, Doubt, Severity, Span};
use steelhead_runtime::{BinaryOp, Kinds};

/// After a value that cannot be worked out, these are more likely divisors than its result.
const USUAL_DIVISORS: [f64; 7] = [2.0, 10.0, 60.0, 100.0, 1000.0, 1024.0, 3600.0];
/// A smaller literal before a name is a setting with its label, and not something to share out.
const LEAST_SHARED: f64 = 10.0;
/// How many operators are followed outwards from the dividend.
const MOST_OPERATORS: usize = 64;

/// A `//` that follows an operand on its line.
pub struct TrailingComment {
    operand: NodeId,
    /// Where the operand ends, and where the slashes start.
    gap: Span,
    in_brackets: bool,
}

impl Parser<'_, Trout> {
    /// To be called after each operand.
    #[inline(never)]
    pub(in crate::lang::trout) fn suspect_comment(&mut self, operand: NodeId) {
        let start = self.previous.span.end;
        let between = self.text(Span { start, end: self.token.span.start.max(start) });
        let comment = between.trim_start_matches(|it: char| it != '\n' && it.is_whitespace());
        if comment.starts_with("//") && self.previous.spelling() != "}" {
            let gap = Span { start, end: start + (between.len() - comment.len()) as u32 };
            let in_brackets = !self.lines_matter;
            self.state.suspects.comments.push(TrailingComment { operand, gap, in_brackets });
        }
    }
}

#[derive(PartialEq)]
enum Spacing {
    /// `a//b`
    Tight,
    /// `a // b`
    Even,
    /// `a  // b`
    SetOff,
}

impl Spacing {
    fn of(before: &str, comment: &str) -> Spacing {
        let after = comment.chars().take_while(|it| it.is_whitespace()).count();
        match before.chars().count() {
            0 if after == 0 => Spacing::Tight,
            count if count > after.max(1) || before.contains('\t') => Spacing::SetOff,
            _ => Spacing::Even,
        }
    }
}

pub fn judge(file: &File, comment: &TrailingComment) -> Option<Doubt> {
    let slashes = Span { start: comment.gap.end, end: comment.gap.end + 2 };
    let text = line_from(file.text, slashes.end);
    let spacing = Spacing::of(file.text(comment.gap), text);
    let mut provided = Vec::new();
    let meant = if let Some(value) = text.strip_prefix('=') {
        let code = Code::read(value).filter(|_| could_be_updated(file, comment.operand))?;
        format!("~/={}", code.text)
    } else {
        let code = Code::read(text).filter(|_| spacing != Spacing::SetOff)?;
        if code.leaves_expression && !comment.in_brackets {
            return None;
        }
        let division = Division::new(file, comment, &code);
        if !division.is_possible() || spacing != Spacing::Tight && division.is_remark() {
            return None;
        }
        provided = division.names_from_outside();
        format!("~/{}", with_further_divisions(division.dividend, text, &code))
    };
    let line = file.line_before(slashes.start).unwrap_or("… ").trim_start();
    let hint = format!("{FLOOR_DIVISION}: write `{line}{meant}`");
    Some(Doubt { warning: warning(slashes, "this comment looks like a division", hint), provided })
}

/// Whether the operand is a whole statement, and one that `~/=` could assign to.
fn could_be_updated(file: &File, operand: NodeId) -> bool {
    let parent = file.facts().place(operand).parent;
    matches!(file.ast[operand], Node::Variable(_) | Node::Index(..) | Node::Property(..))
        && parent.is_none_or(|parent| matches!(file.ast[parent], Node::Block(_)))
}

/// The comment's code, and the divisions that follow it in `seconds // 60 // 60`.
fn with_further_divisions(place: Expression, comment: &str, first: &Code) -> String {
    let (mut meant, mut rest) = (first.text.to_owned(), &comment[first.text.len()..]);
    while let Some((gap, next)) = rest.split_once("//")
        && gap.trim().is_empty()
        && Spacing::of(gap, next) != Spacing::SetOff
        && let Some(code) = Code::read(next)
    {
        let divisor = place.replaced_by(&code.ast, code.divisor);
        if !divisor.may_be_number() || divisor.name().is_some() && divisor.variable().is_none() {
            break;
        }
        meant += &format!("{gap}~/{}", code.text);
        rest = &next[code.text.len()..];
    }
    meant
}

/// What the code would be if the comment were a division.
struct Division<'f, 'a> {
    file: &'f File<'a>,
    comment: &'f TrailingComment,
    code: &'f Code<'f>,
    /// The product that ends in the operand: `b * c` in `a + b * c // 2`.
    dividend: Expression<'f, 'a>,
    divisor: Expression<'f, 'a>,
    /// All that the comment follows: `a + b * c`.
    value: NodeId,
}

impl<'f, 'a> Division<'f, 'a> {
    fn new(file: &'f File<'a>, comment: &'f TrailingComment, code: &'f Code<'f>) -> Self {
        use BinaryOp::{Div, FloorDiv, Mod, Mul, Pow};
        let (mut dividend, mut value) = (comment.operand, comment.operand);
        for _ in 0..MOST_OPERATORS {
            let Some(parent) = file.facts().place(value).parent else { break };
            let binds_first = match file.ast[parent] {
                Node::Binary(op, _, right) if right == value => {
                    matches!(op, Mul | Div | FloorDiv | Mod | Pow)
                }
                Node::Unary(..) => file.text(file.ast.span(parent)) != "not",
                _ => break,
            };
            if binds_first && dividend == value {
                dividend = parent;
            }
            value = parent;
        }
        let divisor = file.expression(comment.operand).replaced_by(&code.ast, code.divisor);
        Division { file, comment, code, dividend: file.expression(dividend), divisor, value }
    }

    fn parent(&self) -> Option<&'f Node> {
        self.file.facts().place(self.value).parent.map(|parent| &self.file.ast[parent])
    }

    /// Whether dividing would make sense, and make a difference.
    fn is_possible(&self) -> bool {
        let is_trivial = |side: Expression| {
            side.is_literal() && side.number().is_some_and(|number| number.abs() <= 1.0)
        };
        let is_used = match self.file.facts().place(self.value).usage {
            Usage::Dropped => false,
            // A call may be the last statement only for what it does.
            Usage::Offered if matches!(self.file.ast[self.value], Node::Call(..)) => {
                self.dividend.kinds().only(Kinds::NUMBER) || self.has_usual_divisor()
            }
            Usage::Offered | Usage::Needed => true,
        };
        is_used
            && [self.dividend, self.divisor].iter().all(|&it| it.may_be_number() && !is_trivial(it))
    }

    /// The comment's names that only an earlier entry or the host can have declared.
    fn names_from_outside(&self) -> Vec<(Name, Kinds)> {
        let mut names = Vec::new();
        for node in self.code.ast.ids() {
            let Node::Variable(name) = &self.code.ast[node] else { continue };
            if self.divisor.part(node).variable().is_some() {
                continue;
            } else if node == self.code.divisor {
                names.push((name.clone(), Kinds::NUMBER));
            } else if !TROUT.predefines(name) {
                names.push((name.clone(), Kinds::ANY - Kinds::UNSET));
            }
        }
        names
    }

    fn is_remark(&self) -> bool {
        let is_claim = self.code.compares
            && (!self.divisor.is_literal()
                || matches!(self.code.ast[self.code.whole], Node::Chain(..)));
        let line = self.file.line_before(self.comment.gap.start);
        let knows_operator = line.is_some_and(|line| line.contains("~/"));
        // In a formula, `^` is a power.
        let is_formula = self.code.is_hyphenated || self.code.text.contains('^');
        is_claim || knows_operator || is_formula || self.is_label() || self.is_result()
    }

    fn is_label(&self) -> bool {
        let target = match self.parent() {
            Some(
                Node::Declare { pattern: target, .. }
                | Node::Assign { target, .. }
                | Node::Update { target, .. },
            ) => self.file.expression(*target).name(),
            _ => None,
        };
        let name = self.divisor.name();
        if name.is_some() && (name == target || name == self.dividend.name()) {
            return true;
        }
        self.follows_labelled_item() || self.dividend.is_literal() && !self.divides_literal()
    }

    /// The last item of a list has no comma before its comment, as those above it have.
    fn follows_labelled_item(&self) -> bool {
        let above = || {
            let line = self.file.line_before(self.comment.gap.start)?;
            self.file.line_before(self.comment.gap.start.checked_sub(line.len() as u32 + 1)?)
        };
        let code_above = above().and_then(|line| line.split_once("//"));
        self.comment.in_brackets
            && !self.code.leaves_expression
            && code_above.is_some_and(|(code, _)| code.trim_end().ends_with(','))
    }

    /// Most comments after a literal say what it stands for, so a division needs more evidence.
    fn divides_literal(&self) -> bool {
        let whole = self.dividend.number().map(f64::abs).filter(|number| number.fract() == 0.0);
        let Some(dividend) = whole else { return false };
        if self.divisor.is_literal() {
            let is_smaller = |divisor: f64| divisor.fract() == 0.0 && divisor.abs() < dividend;
            return self.divisor.number().is_some_and(is_smaller)
                && self.file.expression(self.value).is_literal()
                && !matches!(self.parent(), Some(Node::Update { .. }));
        }
        // A label is a word, and does not name what varies from call to call or round to round.
        let is_given = self.divisor.variable().is_some_and(|it| matches!(it.origin, Origin::Given));
        let is_word = self.divisor.name().is_some_and(|name| name.chars().count() > 1);
        let is_whole_entry = self.parent().is_none();
        // Without a name of the script's, it is how the literal was worked out: `97 // ord("a")`.
        let has_own_name = self.code.ast.ids().any(|node| match &self.code.ast[node] {
            Node::Variable(name) => {
                self.divisor.part(node).variable().is_some() || !TROUT.predefines(name)
            }
            _ => false,
        });
        dividend >= LEAST_SHARED && has_own_name && (is_given || !is_word || is_whole_entry)
    }

    fn is_result(&self) -> bool {
        let (value, noted) = (self.file.expression(self.value), self.divisor.part(self.code.whole));
        let is_number = matches!(noted.node(), Node::Int(_) | Node::Float(_));
        if matches!(noted.node(), Node::Float(number) if number.fract() != 0.0) {
            return true;
        }
        let is_typical = is_number && self.is_typical_dividend();
        if self.code.leaves_expression || is_typical && self.has_usual_divisor() {
            return false;
        }
        // A name may well hold the same number as the dividend does.
        let is_number_or_formula = noted.name().is_none();
        if let (Some(value), Some(noted)) = (value.number(), noted.number()) {
            return value == noted && is_number_or_formula;
        }
        // Only code that always gives the same can have its result noted.
        let place = self.file.facts().place(self.value);
        let is_example = match value.node() {
            Node::Call(_, arguments) => {
                !arguments.is_empty() && arguments.iter().all(|&it| value.part(it).is_literal())
            }
            _ => false,
        };
        let varies = place.in_function
            || place.in_loop
            || self.file.fragment
            || self.file.facts().takes_input;
        is_number && !is_typical && (is_example || !varies && !self.has_usual_divisor())
    }

    /// `n`, `len(v)` and `(low + high)`, whose results are seldom noted.
    fn is_typical_dividend(&self) -> bool {
        let value = self.file.expression(self.value);
        match *value.node() {
            Node::Variable(_) => true,
            Node::Binary(..) => self.file.text[..self.comment.gap.start as usize].ends_with(')'),
            Node::Call(callee, _) => value.part(callee).name() == Some("len"),
            _ => false,
        }
    }

    fn has_usual_divisor(&self) -> bool {
        self.divisor.is_literal()
            && self.divisor.number().is_some_and(|number| USUAL_DIVISORS.contains(&number))
    }
}

/// Gives a hint to the error that follows `f(a // 2)`, where a comment has swallowed a bracket.
pub fn explain_errors(text: &str, comments: &[TrailingComment], diagnostics: &mut [Diagnostic]) {
    let mut earlier = comments.iter().peekable();
    for error in diagnostics.iter_mut().filter(|it| it.severity == Severity::Error) {
        let mut swallows = false;
        while let Some(comment) = earlier.next_if(|it| it.gap.start <= error.span.end) {
            let (gap, after) = (comment.gap, line_from(text, comment.gap.end + 2));
            let before = &text[gap.start as usize..gap.end as usize];
            swallows |= Spacing::of(before, after) != Spacing::SetOff
                && Code::read(after).is_some_and(|code| {
                    code.leaves_expression && (comment.in_brackets || after.contains(['{', '}']))
                });
        }
        if swallows {
            error.hint = Some(FLOOR_DIVISION.to_owned());
        }
    }
}
