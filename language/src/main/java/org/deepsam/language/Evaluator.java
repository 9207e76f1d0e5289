package org.deepsam.language;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.commons.lang3.StringUtils;
import org.deepsam.solver.graph.Arithmetic;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.DomainErrors;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.Shapes;
import org.deepsam.solver.graph.Tensor;

/**
 * Turns expressions into tensors at one point. Each definition is built once, in whatever order it
 * is needed.
 */
final class Evaluator {
  /** Over all the tensors of one evaluation. */
  private static final long MAX_ENTRIES = 60_000_000;

  final Scope scope;
  private final Source source;
  private final Binding binding;
  private final Upwind upwind = new Upwind(this);
  private final Functions functions = new Functions(this, upwind);

  /** By name, and by the direction of its slopes if it has any. */
  private final Map<String, Tensor> named = new HashMap<>();

  private long entries;
  private boolean atSwitch;

  Evaluator(Scope scope, Binding binding) {
    this.scope = scope;
    this.binding = binding;
    source = scope.source;
  }

  Tensor value(Formula formula) {
    Tensor result = DomainErrors.within(() -> compute(formula), () -> source.place(formula.at()));
    if (formula.kind() != Formula.Kind.NAME) {
      spend(Node.of(result).size(), formula.at());
    }
    return result;
  }

  private Tensor compute(Formula formula) {
    try {
      return switch (formula.kind()) {
        case NUMBER -> Tensor.of(Double.parseDouble(formula.text()));
        case NAME -> named(formula.at());
        case ENTRY -> Subscripts.apply(scope, named(formula.at()), formula);
        case CALL -> functions.call(formula);
        case OPERATOR -> operator(formula);
        case LIST, FILE ->
            throw source.error(
                formula.at(),
                "A list or a file needs a name with its indices, as in: x[i] = [1, 2].");
      };
    } catch (IllegalArgumentException e) {
      throw source.error(formula.at(), StringUtils.capitalize(e.getMessage()) + ".");
    }
  }

  void spend(long count, Token at) {
    entries += count;
    if (entries > MAX_ENTRIES) {
      throw source.error(
          at,
          "The model's expressions have more than "
              + MAX_ENTRIES
              + " entries in all, which is the limit. Use smaller indices.");
    }
  }

  /** The right side of {@code at switch}, where next(…) has a meaning. */
  Tensor afterSwitch(Formula formula) {
    atSwitch = true;
    Tensor result = value(formula);
    atSwitch = false;
    return result;
  }

  /** Over exactly the given axes, from a list, a file or an expression. */
  Tensor table(Formula formula, List<Axis> axes) {
    if (formula.kind() == Formula.Kind.FILE && !axes.isEmpty()) {
      return FileTable.over(axes, scope, formula);
    }
    if (formula.kind() != Formula.Kind.LIST || axes.isEmpty()) {
      return fit(value(formula), axes, formula.at());
    }
    Axis first = axes.get(0);
    if (formula.operands().size() != first.size()) {
      throw source.error(
          formula.at(),
          "This list has "
              + formula.operands().size()
              + " entries, but "
              + first.name()
              + " has "
              + first.size()
              + ".");
    }
    return Tensor.stack(
        first,
        formula.operands().stream()
            .map(entry -> table(entry, axes.subList(1, axes.size())))
            .toList());
  }

  /** Repeats a tensor along the axes that it lacks, and refuses one that has others. */
  Tensor fit(Tensor tensor, List<Axis> axes, Token at) {
    for (Axis axis : tensor.axes()) {
      if (!axes.contains(axis)) {
        throw source.error(
            at,
            "This depends on the index "
                + axis.name()
                + ", but must be "
                + (axes.isEmpty() ? "one number" : "over " + Scope.show(axes))
                + ". Sum over it, as in sum(…, "
                + axis.name()
                + "), or add it to the brackets on the left.");
      }
    }
    spend(Shapes.size(axes), at);
    return tensor.expand(axes);
  }

  Tensor named(Token name) {
    Statement statement = scope.text.require(name);
    boolean directed = scope.text.needsUpwind(Formula.of(Formula.Kind.NAME, name));
    if (directed && upwind.direction() == 0) {
      throw source.error(
          name,
          name.text()
              + " has a slope d(…), so it has a value only inside upwind(…). Derive what you need"
              + " from the result of upwind.");
    }
    String key = name.text() + (directed ? " " + upwind.direction() + upwind.opposed() : "");
    Tensor known = named.get(key);
    if (known == null) {
      boolean outer = atSwitch;
      atSwitch = false;
      known = directed ? build(statement, name) : upwind.undirected(() -> build(statement, name));
      atSwitch = outer;
      named.put(key, known);
    }
    return known;
  }

  private Tensor build(Statement statement, Token at) {
    return switch (statement.kind()) {
      case PARAMETER ->
          scope.calibrated.value(
              statement.text(),
              name ->
                  binding.parameter().apply(Objects.requireNonNull(scope.parameters.get(name))));
      case INDEX -> {
        Index index = Objects.requireNonNull(scope.indices.get(statement.text()));
        if (index.values().isEmpty()) {
          throw source.error(
              at,
              index.name()
                  + " has labels, not numbers. Compare it, as in "
                  + index.name()
                  + " == "
                  + index.axis().labels().get(0)
                  + ", or give it a table: x["
                  + index.name()
                  + "] = […].");
        }
        yield Tensor.stack(
            index.axis(), index.values().stream().map(entry -> table(entry, List.of())).toList());
      }
      case SHOCK ->
          BrownianShocks.is(statement)
              ? binding.unknown().apply(statement, at)
              : current(levels(statement, at), at);
      case VALUE, DISTRIBUTION, STATE, PRICE -> binding.unknown().apply(statement, at);
      case STOP -> Stopping.of(this, statement).rate();
      default -> {
        if (statement.subscripts().isEmpty()) {
          Tensor result = value(statement.right());
          yield result.expand(scope.inOrder(result.axes()));
        }
        List<Axis> axes = scope.axes(statement);
        Tensor table = table(statement.right(), axes);
        yield axes.stream().allMatch(scope::isIndex)
            ? table
            : current(table, at).expand(axes.stream().filter(scope::isIndex).toList());
      }
    };
  }

  /** A shock's value in each of its own states. Only parameters may enter it. */
  Tensor levels(Statement shock, Token at) {
    BrownianShocks.refuse(
        scope.text, new Token(Token.Kind.NAME, shock.text(), at.line(), at.column()));
    return scope
        .shocks()
        .levels(shock, at, new Evaluator(scope, Binding.ofParameters(scope, binding.parameter())));
  }

  /** A tensor over a shock's states, in the state that the economy is in. */
  Tensor current(Tensor byShocks, Token at) {
    return binding.current().apply(scope.shocks().overChain(byShocks, scope.shocks().axis()), at);
  }

  /** A tensor over a shock's states, in the state that the economy switches into. */
  Tensor next(Tensor byShocks, Token at) {
    if (!atSwitch) {
      throw source.error(at, "next(…) has a meaning only on the right of: at switch g = …");
    }
    return scope.shocks().overChain(byShocks, scope.shocks().axis().alias("next state"));
  }

  private Tensor operator(Formula formula) {
    if (formula.operands().size() == 1) {
      Tensor x = value(formula.operand(0));
      return formula.at().is("+") ? x : formula.at().is("-") ? x.negate() : Conditions.not(x);
    }
    if (formula.isOperator("*", "/")) {
      return product(factors(formula));
    }
    if (formula.isOperator("==", "!=")) {
      Tensor equal = new Equality(this).of(formula);
      return formula.at().is("==") ? equal : equal.complement();
    }
    Tensor x = value(formula.operand(0));
    Tensor y = value(formula.operand(1));
    return switch (formula.text()) {
      case "+" -> x.plus(y);
      case "-" -> x.minus(y);
      case "^" -> x.pow(y);
      case ">" -> Arithmetic.isAbove(x, y);
      case "<" -> Arithmetic.isAbove(y, x);
      case ">=" -> Arithmetic.isAbove(y, x).complement();
      case "<=" -> Arithmetic.isAbove(x, y).complement();
      case "and" -> Conditions.and(x, y);
      default -> Conditions.or(x, y);
    };
  }

  /** Of a chain of products and quotients. */
  List<Tensor> factors(Formula formula) {
    if (!formula.isOperator("*", "/")) {
      return new ArrayList<>(List.of(value(formula)));
    }
    List<Tensor> factors = factors(formula.operand(0));
    if (formula.at().is("*")) {
      factors.addAll(factors(formula.operand(1)));
      return factors;
    }
    Tensor divisor = value(formula.operand(1));
    // Fixed numbers are divided exactly, so that i / 10 == 0.3 holds where i is 3.
    boolean fixed =
        Node.of(divisor).isConstant()
            && factors.stream().allMatch(factor -> Node.of(factor).isConstant());
    Tensor dividend = fixed ? product(factors) : Tensor.of(1);
    List<Tensor> quotient = fixed ? new ArrayList<>() : factors;
    quotient.add(
        DomainErrors.within(() -> dividend.over(divisor), () -> source.place(formula.at())));
    return quotient;
  }

  /** The small factors first, so that few products have the full size. */
  static Tensor product(List<Tensor> factors) {
    return factors.stream()
        .sorted(Comparator.comparingInt(factor -> Node.of(factor).size()))
        .reduce(Tensor::times)
        .orElse(Tensor.of(1));
  }
}
