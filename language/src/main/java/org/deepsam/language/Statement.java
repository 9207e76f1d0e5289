package org.deepsam.language;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.deepsam.common.Text;
import org.deepsam.solver.model.Range;

/**
 * One statement of a model file.
 *
 * @param name what it declares or is about; for some kinds, its first word
 * @param subscripts the indices after that name
 * @param targets the values and distributions after {@code for}
 * @param clauses by their first word; a right-hand side is under "="
 * @param allowed the range of a parameter
 */
record Statement(
    Kind kind,
    Token name,
    List<Formula> subscripts,
    List<Token> targets,
    Map<String, Formula> clauses,
    Range allowed) {
  /** Each but the last begins with its own word. */
  enum Kind {
    PARAMETER,
    INDEX,
    SHOCK,
    VALUE,
    DISTRIBUTION,
    STATE,
    PRICE,
    FLOW,
    DRIFT,
    VOLATILITY,
    MOVE,
    JUMP,
    EXIT,
    STOP,
    ENTRY,
    OBSERVE,
    DETAIL,
    REQUIRE,
    CONSERVE,
    CALIBRATE,
    AT_SWITCH,
    DEFINITION;

    String word() {
      return Text.word(this).replace('-', ' ');
    }
  }

  String text() {
    return name.text();
  }

  boolean has(String clause) {
    return clauses.containsKey(clause);
  }

  Formula clause(String clause) {
    return Objects.requireNonNull(clauses.get(clause));
  }

  Formula right() {
    return clause("=");
  }
}
