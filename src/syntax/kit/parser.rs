//! The cursor over tokens, the tree being built, and the errors found so far.

use super::token::quote;
use super::*;
use crate::syntax::ast::{Ast, LogicalOp, Name, Node, NodeId};
use crate::syntax::{Diagnostic, Severity, Span};
use rustc_hash::FxHashSet;
use steelhead_runtime::{BinaryOp, UnaryOp};

/// Proof that an error has been recorded.
pub struct Reported(());

pub type Parse<T> = Result<T, Reported>;

/// A language's syntax. The implementing type holds whatever its parser must remember.
pub trait Grammar: Sized {
    const LEXICON: &'static Lexicon;
    const PREFIX: &'static [(&'static str, Precedence, UnaryOp)];
    const INFIX: &'static [(&'static str, Precedence, Infix)];
    /// If not, every number is a float.
    const HAS_INTS: bool;
    /// The language's names for errors in tokens and in grammar.
    const ERROR_KINDS: Option<(&'static str, &'static str)> = None;

    /// What stands between operators, with its calls, indices and properties.
    fn operand(parser: &mut Parser<Self>) -> Parse<NodeId>;

    /// Fails if no operand may start at the current token.
    fn before_operand(_: &mut Parser<Self>) -> Parse<()> {
        Ok(())
    }

    /// Advice on a syntax error at the current token.
    fn hint(_: &Parser<Self>) -> Option<String> {
        None
    }

    /// An error that stands for an invalid token, which the parser then never sees.
    fn replace_invalid(_: Flaw, _text: &str, _: Span) -> Option<Diagnostic> {
        None
    }

    fn binary(op: BinaryOp, left: NodeId, right: NodeId) -> Node {
        Node::Binary(op, left, right)
    }

    fn logical(_: &mut Parser<Self>, op: LogicalOp, _: Span, left: NodeId, right: NodeId) -> Node {
        Node::Logical(op, left, right)
    }

    /// Reports an error unless `operator`, an assignment, can have this target.
    fn check_target(parser: &mut Parser<Self>, target: NodeId, operator: Token) {
        if !matches!(parser.ast[target], Node::Variable(_)) {
            parser.error(operator.span, "only a variable can be assigned to");
        }
    }
}

pub struct Parser<'s, G> {
    pub state: G,
    /// The next token to take.
    pub token: Token,
    pub previous: Token,
    pub ast: Ast,
    /// Whether a line end stops an expression here.
    pub lines_matter: bool,
    source: &'s str,
    /// Where tokens end: short of the source's end inside an f-string.
    limit: usize,
    /// The brackets that have been taken and not closed.
    pub(super) open: Vec<Token>,
    /// Nesting that no bracket shows.
    unbracketed: usize,
    pub(super) pending_operators: usize,
    /// The indentation of the current token's line.
    pub(super) line_indent: u32,
    heights: Vec<u32>,
    names: FxHashSet<Name>,
    diagnostics: Vec<Diagnostic>,
    errors: usize,
    incomplete: bool,
    /// A limit was passed, so every token is now the end and nothing more is reported.
    stopped: bool,
}

impl<'s, G: Grammar> Parser<'s, G> {
    pub fn new(source: &'s str, state: G) -> Self {
        let start = Token { kind: TokenKind::End, span: Span::default(), indent: None };
        let mut parser = Parser {
            state,
            token: start,
            previous: start,
            ast: Ast::default(),
            lines_matter: false,
            source,
            limit: source.len(),
            open: Vec::new(),
            unbracketed: 0,
            pending_operators: 0,
            line_indent: 0,
            heights: Vec::new(),
            names: FxHashSet::default(),
            diagnostics: Vec::new(),
            errors: 0,
            incomplete: false,
            stopped: false,
        };
        parser.advance();
        parser
    }

    /// The tree, the diagnostics in source order, and whether the text only stops early.
    pub fn finish(mut self, statements: Vec<NodeId>) -> (Ast, Vec<Diagnostic>, bool) {
        self.ast.statements = statements;
        self.diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
        (self.ast, self.diagnostics, self.incomplete)
    }

    pub fn source(&self) -> &'s str {
        self.source
    }

    pub fn text(&self, span: Span) -> &'s str {
        &self.source[span.start as usize..span.end as usize]
    }

    /// Takes the current token.
    pub fn advance(&mut self) -> Token {
        self.previous = self.token;
        match (self.token.spelling(), self.open.last().map(|open| open.spelling())) {
            ("(" | "[" | "{", _) => {
                self.open.push(self.token);
                self.check_nesting(self.token.span);
            }
            (")", Some("(")) | ("]", Some("[")) | ("}", Some("{")) => _ = self.open.pop(),
            _ => {}
        }
        self.move_to(self.token.span.end);
        self.previous
    }

    fn move_to(&mut self, mut offset: u32) {
        while !self.stopped {
            self.token = G::LEXICON.token_from(&self.source[..self.limit], offset as usize);
            self.line_indent = self.token.indent.unwrap_or(self.line_indent);
            let TokenKind::Invalid(flaw) = self.token.kind else { return };
            let span = self.token.span;
            let Some(error) = G::replace_invalid(flaw, self.text(span), span) else { return };
            let is_first = self.errors == 0;
            self.report_lexical(error);
            self.incomplete = is_first && self.is_cut_short(flaw);
            offset = span.end;
        }
    }

    pub fn open_brackets(&self) -> usize {
        self.open.len()
    }

    /// After an error, forgets all but the outermost `depth` open brackets.
    pub fn abandon_brackets(&mut self, depth: usize) {
        self.open.truncate(depth);
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// The token after `token`.
    pub fn after(&self, token: Token) -> Token {
        G::LEXICON.token_from(&self.source[..self.limit], token.span.end as usize)
    }

    pub fn at(&self, spelling: &str) -> bool {
        self.token.spelling() == spelling
    }

    pub fn at_end(&self) -> bool {
        self.token.kind == TokenKind::End
    }

    /// Whether the current token may continue the expression before it.
    pub fn may_continue(&self) -> bool {
        !(self.lines_matter && self.token.starts_line())
    }

    pub fn eat(&mut self, spelling: &str) -> bool {
        self.at(spelling).then(|| self.advance()).is_some()
    }

    pub fn expect(&mut self, spelling: &str) -> Parse<Token> {
        if self.at(spelling) { Ok(self.advance()) } else { self.expected(&format!("`{spelling}`")) }
    }

    pub fn intern(&mut self, text: &str) -> Name {
        self.names.get(text).cloned().unwrap_or_else(|| {
            let name = Name::from(text);
            self.names.insert(name.clone());
            name
        })
    }

    /// Takes the current token as a name.
    pub fn take_name(&mut self) -> (Name, Span) {
        let span = self.advance().span;
        (self.intern(self.text(span)), span)
    }

    /// Takes a name; `what` is "a variable name" or the like.
    pub fn name(&mut self, what: &str) -> Parse<(Name, Span)> {
        if self.token.kind == TokenKind::Name { Ok(self.take_name()) } else { self.expected(what) }
    }

    pub fn variable(&mut self, what: &str) -> Parse<NodeId> {
        let (name, span) = self.name(what)?;
        Ok(self.add(Node::Variable(name), span))
    }

    /// Takes the current token as a node without children.
    pub fn leaf(&mut self, node: Node) -> NodeId {
        let span = self.advance().span;
        self.add(node, span)
    }

    pub fn add(&mut self, node: Node, span: Span) -> NodeId {
        let mut height = 1;
        node.for_each_child(|child| height = height.max(self.heights[child.index()] + 1));
        if height > MOST_HEIGHT {
            self.chain_too_long(span);
        }
        self.heights.push(height);
        self.ast.add(node, span)
    }

    /// Parses with line ends counting, or not, and then goes back to how it was.
    pub fn with_lines<T>(&mut self, matter: bool, parse: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.lines_matter, matter);
        let result = parse(self);
        self.lines_matter = outer;
        result
    }

    /// Parses what nests without a bracket, as the body of `if (a) if (b) …` does.
    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        self.unbracketed += 1;
        self.check_nesting(self.token.span);
        let result = if self.stopped { Err(Reported(())) } else { parse(self) };
        self.unbracketed -= 1;
        result
    }

    /// Parses the tokens in a part of the current one, and comes back to it.
    pub fn inside_token<T>(&mut self, part: Span, parse: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (self.token, self.previous, self.limit, self.open.len());
        self.limit = part.end as usize;
        self.move_to(part.start);
        let result = self.with_lines(false, parse);
        if !self.stopped {
            (self.token, self.previous, self.limit, _) = outer;
            self.open.truncate(outer.3);
        }
        result
    }

    pub fn error(&mut self, span: Span, message: impl Into<String>) -> Reported {
        self.report(Diagnostic::error(span, message))
    }

    pub fn warn(&mut self, span: Span, message: &str, hint: &str) {
        self.note(Diagnostic::new(Severity::Warning, span, message).hint(hint));
    }

    /// Records what does not stop the script from starting.
    pub fn note(&mut self, diagnostic: Diagnostic) {
        if self.diagnostics.len() - self.errors < MOST_ERRORS {
            self.diagnostics.push(diagnostic);
        }
    }

    pub fn report(&mut self, error: Diagnostic) -> Reported {
        self.record(Diagnostic { kind: G::ERROR_KINDS.map(|kinds| kinds.1), ..error })
    }

    pub(super) fn report_lexical(&mut self, error: Diagnostic) -> Reported {
        self.record(Diagnostic { kind: G::ERROR_KINDS.map(|kinds| kinds.0), ..error })
    }

    fn record(&mut self, mut error: Diagnostic) -> Reported {
        if self.stopped {
            return Reported(());
        }
        self.errors += 1;
        self.incomplete = false;
        if self.errors > MOST_ERRORS {
            error.message = format!("stopped after {MOST_ERRORS} errors");
            error.hint = None;
            self.stop();
        }
        self.diagnostics.push(error);
        Reported(())
    }

    /// Reports that the text cannot go on with the current token.
    pub fn report_here(&mut self, error: Diagnostic) -> Reported {
        let stops_early = self.at_end() && self.limit == self.source.len();
        // Each block that is still open would repeat what has been said.
        if stops_early && self.incomplete {
            return Reported(());
        }
        let is_first = self.errors == 0;
        self.report(error);
        self.incomplete = is_first && stops_early && !self.stopped;
        Reported(())
    }

    /// Fails because the current token is not `what`.
    pub fn expected<T>(&mut self, what: &str) -> Parse<T> {
        let (span, hint) = (self.token.span, G::hint(self));
        let (span, found) = match self.token.kind {
            TokenKind::Invalid(flaw) => {
                let error = flaw.diagnostic(self.text(span), span);
                let is_first = self.errors == 0;
                self.report_lexical(Diagnostic { hint: error.hint.clone().or(hint), ..error });
                self.incomplete = is_first && self.is_cut_short(flaw);
                return Err(Reported(()));
            }
            TokenKind::End if self.limit < self.source.len() => {
                (self.previous.span, "the end of the string".to_owned())
            }
            TokenKind::End => (self.previous.span, "the end of the text".to_owned()),
            TokenKind::Keyword(keyword) => (span, format!("the keyword `{keyword}`")),
            _ => (span, quote(self.text(span))),
        };
        let error = Diagnostic::error(span, format!("expected {what}, found {found}"));
        Err(self.report_here(Diagnostic { hint: hint.or_else(|| self.unclosed_hint()), ..error }))
    }

    /// Names the open bracket, when the error is on a later line and may be its missing partner.
    fn unclosed_hint(&self) -> Option<String> {
        let open = self.open.last()?;
        let is_suspect = self.at_end() || self.token.starts_line() && open.spelling() != "{";
        is_suspect.then(|| {
            let line = self.source[..open.span.start as usize].matches('\n').count() + 1;
            format!("the `{}` on line {line} is still open", open.spelling())
        })
    }

    fn is_cut_short(&self, flaw: Flaw) -> bool {
        flaw == Flaw::UnterminatedComment && self.limit == self.source.len()
            || flaw == Flaw::UnterminatedString && G::LEXICON.strings.span_lines
    }

    fn check_nesting(&mut self, span: Span) {
        if self.open.len() + self.unbracketed > MOST_NESTING {
            self.error(span, "brackets and blocks are nested too deeply: the limit is 1,000");
            self.stop();
        }
    }

    pub(super) fn chain_too_long(&mut self, span: Span) -> Reported {
        let error = Diagnostic::error(span, "this chain is too long: the limit is 100,000 links");
        self.report(error.hint("split it into several statements"));
        self.stop();
        Reported(())
    }

    fn stop(&mut self) {
        let end = self.source.len() as u32;
        self.token = Token { kind: TokenKind::End, span: Span { start: end, end }, indent: None };
        self.stopped = true;
    }
}
