package org.deepsam.language;

import java.util.ArrayList;
import java.util.List;

/**
 * An expression as it was written.
 *
 * @param at its name, number or operator
 */
record Formula(Kind kind, Token at, List<Formula> operands) {
  enum Kind {
    NUMBER,
    NAME,
    /** A name with subscripts. */
    ENTRY,
    CALL,
    /** With one operand or two. */
    OPERATOR,
    LIST,
    /** The name of a table's file. */
    FILE
  }

  static Formula of(Kind kind, Token at, Formula... operands) {
    return new Formula(kind, at, List.of(operands));
  }

  String text() {
    return at.text();
  }

  boolean isOperator(String... symbols) {
    return kind == Kind.OPERATOR && operands.size() == 2 && at.is(symbols);
  }

  Formula operand(int position) {
    return operands.get(position);
  }

  /** This and all that is inside it. */
  List<Formula> parts() {
    List<Formula> parts = new ArrayList<>(List.of(this));
    for (int k = 0; k < parts.size(); k++) {
      parts.addAll(parts.get(k).operands);
    }
    return parts;
  }
}
