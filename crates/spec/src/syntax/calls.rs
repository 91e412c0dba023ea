//! The grammar of calls, with the forms that only `random` has.

use super::Parsed;
use super::ast::Aggregate;
use super::ast::{Expr, ExprKind};
use super::cursor::Parser;
use super::lexer::Token;

impl<'a> Parser<'a> {
    /// From the function's name on. `of` is the `q` of `q.f(x)`.
    pub fn call(&mut self, of: Option<Expr<'a>>) -> Parsed<Expr<'a>> {
        let function = self.take();
        self.take();
        let start = of.as_ref().map_or(function.span, |of| of.span);
        let draws = of.is_none() && function.text == "random";
        let mut arguments = match self.peek() {
            Token::CloseParen => Vec::new(),
            Token::Word if draws && self.ahead(1).0 == Token::In => vec![self.filter()?],
            _ => self.comma_separated(Self::expression)?,
        };
        let kind = if draws && arguments.len() == 1 && self.peek() == Token::Colon {
            self.weighted(arguments.remove(0))?
        } else {
            ExprKind::Call(of, function, arguments)
        };
        self.expect(Token::CloseParen, ")")?;
        self.node(self.since(start), kind)
    }

    /// `V in SET: CONDITION`.
    pub fn filter(&mut self) -> Parsed<Expr<'a>> {
        let start = self.span();
        let binder = self.binder()?;
        self.expect(Token::Colon, ":")?;
        let condition = self.expression()?;
        self.node(
            self.since(start),
            ExprKind::Quantified(Aggregate::Filter, binder, condition),
        )
    }

    fn weighted(&mut self, mut value: Expr<'a>) -> Parsed<ExprKind<'a>> {
        let mut options = Vec::new();
        loop {
            self.expect(Token::Colon, ":")?;
            options.push((value, self.expression()?));
            if !self.eat(Token::Comma) {
                return Ok(ExprKind::Weighted(options));
            }
            value = self.expression()?;
        }
    }
}
