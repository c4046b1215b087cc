"""From a module's text to pyOpenVBA's tree, with the corrections that its parser needs."""

import re
from collections.abc import Collection, Iterator
from dataclasses import fields, is_dataclass, replace
from typing import Any

from pyopenvba.interpreter import _ast as tree
from pyopenvba.interpreter._lex import Token, strip_suffix, tokenize
from pyopenvba.interpreter._parse import Parser
from pyopenvba.interpreter._preprocess import strip_directives
from pyopenvba.interpreter._values import VAR_TYPES

FIXED_TEXT = "String of fixed length"
_TYPES = {name.lower(): name for name in VAR_TYPES} | {"longptr": "LongLong"}
_HIDDEN = re.compile(r"Attribute [\w.]+ = ")
_COMMENT = re.compile(r"""\s*Rem\s|(?:[^"']|"[^"]*")*'""", re.IGNORECASE)
_POWER = 12  # the parser's rank for ^


def visible_lines(source: str) -> list[str]:
    """The lines that the VBA editor shows, so that line numbers are the ones that the user sees."""
    return [line for line in re.split(r"\r\n|\r|\n", source) if not _HIDDEN.match(line)]


def parse(lines: list[str], enumerations: Collection[str]) -> tree.Module:
    code, in_comment = [], False
    for line in lines:
        code.append("" if in_comment else line)
        in_comment = line.rstrip().endswith(" _") and (in_comment or bool(_COMMENT.match(line)))
    tokens = [new for token in tokenize(strip_directives("\n".join(code))) for new in _plain(token)]
    return _Parser(tokens, enumerations).parse_module()


def walk(node: Any, within_blocks: bool = True) -> Iterator[Any]:
    """A node, or a list of them, and all within, in the order of the text."""
    waiting = [node]
    while waiting:
        node = waiting.pop()
        if isinstance(node, list | tuple):
            waiting += reversed(node)
        elif is_dataclass(node):
            yield node
            names = [field.name for field in reversed(fields(node))]
            waiting += [getattr(node, name) for name in names if within_blocks or name not in ("body", "otherwise")]


def _plain(token: Token) -> list[Token]:
    """Names lose their type characters, and [A1] becomes the call that it stands for."""
    if token.kind == "bracket":
        call = [Token("op", "(", token.line), Token("string", token.text, token.line), Token("op", ")", token.line)]
        return [replace(token, kind="ident", text="_Evaluate"), *call]
    return [replace(token, text=strip_suffix(token.text)) if token.kind == "ident" and token.declared else token]


class _Parser(Parser):
    """Names in expressions are in lower case. Brackets stay in the tree, as they pass a variable by value."""

    def __init__(self, tokens: list[Token], enumerations: Collection[str]) -> None:
        super().__init__(tokens)
        self._enumerations = enumerations

    def _at_def_type(self) -> bool:
        if super()._at_def_type():
            self.fail(f"{self.token.text} is not supported")
        return False

    def _parse_type_name(self) -> str:
        name = super()._parse_type_name().rpartition(".")[2]
        if self.tokens[self.at - 2].text == "*":
            return FIXED_TEXT
        if self.accept_op("("):
            self.expect_op(")")
            return "Variant"
        if name.lower() in self._enumerations or name.lower().startswith(("xl", "vb", "mso")):
            return "Long"
        return _TYPES.get(name.lower(), name)

    def _parse_procedure(self, *, scope: str, static: bool, line: int) -> tree.Procedure:
        """`attributes` is given the types of the variables that only a type character declares."""
        start = self.at
        procedure = super()._parse_procedure(scope=scope, static=static, line=line)
        names = (token for token in self.tokens[start : self.at] if token.kind == "ident")
        procedure.attributes = {token.lower: token.declared for token in names if token.declared}
        for parameter in procedure.params:
            if parameter.is_array:
                parameter.declared = "Variant"
        return procedure

    def _parse_statement(self) -> tree.Stmt:
        after = self.peek()
        is_variable = self.at_word("line", "error") and after.kind == "op" and after.text in ("=", "(")
        is_call = after.kind == "eos" and after.text == ":" and self.tokens[self.at - 1].text != "\n"
        if is_variable or (is_call and not self.at_word("end", "stop", "return", "resume", "do", "randomize")):
            return self._parse_call_or_assign(self.token.line)
        if self.token.kind == "number" and after.kind == "eos" and not self._inline:
            return tree.Label(line=self.token.line, name=self.advance().text)
        return super()._parse_statement()

    def _parse_call_or_assign(self, line: int) -> tree.Stmt:
        end = self._end_of_callee()
        hidden, self.tokens[end] = self.tokens[end], Token("eos", "\n", line)
        target = self._parse_target()
        self.tokens[end] = hidden
        statement: tree.Stmt
        if self.accept_op("="):
            statement = tree.Assign(line=line, target=target, value=self._parse_expression())
        elif self.at_eos() or self.at_word("else"):
            callee, arguments = (target.target, target.args) if isinstance(target, tree.Index) else (target, [])
            statement = tree.CallStmt(line=line, callee=callee, args=arguments)
        else:
            prints = isinstance(target, tree.Member) and target.name.lower() == "print"
            arguments = self._parse_print_arguments() if prints else self._parse_arguments(closing=False)
            statement = tree.CallStmt(line=line, callee=target, args=arguments)
        self.end_statement()
        return statement

    def _end_of_callee(self) -> int:
        """A space ends it, so that in `Add (a), b` the brackets belong to the first argument."""
        at = self.at
        while self.tokens[at := self._after(at)].kind not in ("eos", "eof"):
            token, before = self.tokens[at], self.tokens[at - 1]
            if not token.spaced or (before.kind, before.text) == ("op", "."):
                continue
            if (token.kind, token.text) == ("op", ".") and not (self._with_depth and token.line == before.line):
                continue
            if (token.kind, token.text) != ("op", "(") or self.tokens[self._after(at)].text not in ("=", "."):
                break
        return min(at, len(self.tokens) - 1)

    def _after(self, at: int) -> int:
        """The next token, passing over all that is in brackets."""
        depth = 0
        while (token := self.tokens[at]).kind not in ("eos", "eof"):
            depth += (token.text == "(") - (token.text == ")") if token.kind == "op" else 0
            at += 1
            if depth <= 0:
                break
        return at

    def _parse_expression(self, minimum: int = -2) -> tree.Expr:
        """2 ^ 3 ^ 2 is 64 in VBA."""
        return super()._parse_expression(minimum + (minimum == _POWER and self.tokens[self.at - 1].text == "^"))

    def _parse_primary(self) -> tree.Expr:
        bracketed = self.at_op("(")
        node = super()._parse_primary()
        if bracketed:
            return tree.Unary(line=node.line, op="(", operand=node)
        if isinstance(node, tree.Name):
            node.name = node.name.lower()
        return node
