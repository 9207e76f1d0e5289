package org.deepsam.simulation.moments;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.DoubleBinaryOperator;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.deepsam.common.Text;
import org.deepsam.common.Vectors;
import org.deepsam.solver.graph.Elementwise;

/**
 * Arithmetic on observables, period by period.
 *
 * @param text the observable's name or the number; empty for any other operation
 */
public record Expression(Operation operation, String text, List<Expression> operands) {
  /** An operator has a symbol, and a function is written by its name. */
  public enum Operation {
    NAME("", 4),
    NUMBER("", 4),
    LOG("", 3),
    EXP("", 3),
    SQRT("", 3),
    DIFF("", 3),
    GROWTH("", 3),
    TIMES("*", 2),
    OVER("/", 2),
    PLUS("+", 1),
    MINUS("-", 1);

    final String symbol;
    private final int binding;

    Operation(String symbol, int binding) {
      this.symbol = symbol;
      this.binding = binding;
    }

    boolean isFunction() {
      return binding == 3;
    }

    boolean looksBack() {
      return this == DIFF || this == GROWTH;
    }
  }

  static Expression name(String name) {
    return new Expression(Operation.NAME, name, List.of());
  }

  static Expression of(Operation operation, Expression... operands) {
    return new Expression(operation, "", List.of(operands));
  }

  /** This and everything in it. */
  Stream<Expression> parts() {
    return Stream.concat(Stream.of(this), operands.stream().flatMap(Expression::parts));
  }

  /** With each of these observables replaced by its logarithm, unless it is in one already. */
  Expression inLogs(Set<String> names) {
    if (operation == Operation.NAME) {
      return names.contains(text) ? of(Operation.LOG, this) : this;
    }
    return operation == Operation.LOG && operands.get(0).operation == Operation.NAME
        ? this
        : new Expression(
            operation, text, operands.stream().map(operand -> operand.inLogs(names)).toList());
  }

  /** Whether everything that the value in a period is made from has been observed. */
  public boolean isObserved(int period, BiPredicate<String, Integer> observed) {
    return operation == Operation.NAME
        ? period >= 0 && observed.test(text, period)
        : operands.stream()
            .allMatch(
                part ->
                    part.isObserved(period, observed)
                        && (!operation.looksBack() || part.isObserved(period - 1, observed)));
  }

  /** By period and lane. The shape is that of any observable. */
  double[][] evaluate(
      Function<String, double[][]> observables, double[][] shape, Observer observer) {
    IntFunction<double[][]> operand = k -> operands.get(k).evaluate(observables, shape, observer);
    return switch (operation) {
      case NAME -> observables.apply(text);
      case NUMBER -> {
        double number = Double.parseDouble(text);
        yield combine(shape, shape, (x, y) -> number);
      }
      case LOG -> observer.logs(operand.apply(0));
      case EXP -> combine(operand.apply(0), shape, (x, y) -> Elementwise.EXP.apply(x));
      case SQRT -> combine(operand.apply(0), shape, (x, y) -> Math.sqrt(x));
      case DIFF, GROWTH -> {
        double[][] now = operand.apply(0);
        yield combine(
            now,
            observer.previous(now),
            operation == Operation.DIFF ? (x, y) -> x - y : (x, y) -> x / y - 1);
      }
      case TIMES -> combine(operand.apply(0), operand.apply(1), (x, y) -> x * y);
      case OVER -> combine(operand.apply(0), operand.apply(1), (x, y) -> x / y);
      case PLUS -> combine(operand.apply(0), operand.apply(1), (x, y) -> x + y);
      case MINUS -> combine(operand.apply(0), operand.apply(1), (x, y) -> x - y);
    };
  }

  private static double[][] combine(double[][] x, double[][] y, DoubleBinaryOperator entry) {
    double[][] result = new double[x.length][];
    Arrays.setAll(
        result,
        t -> Vectors.tabulate(x[t].length, lane -> entry.applyAsDouble(x[t][lane], y[t][lane])));
    return result;
  }

  /** With the operators as words, for the name of a column. */
  String words() {
    return write(operator -> " " + Text.word(operator) + " ");
  }

  @Override
  public String toString() {
    return write(operator -> operator.symbol);
  }

  private String write(Function<Operation, String> spelling) {
    if (operands.isEmpty()) {
      return text;
    }
    Expression first = operands.get(0);
    if (operation.isFunction()) {
      return Text.word(operation)
          + (first.operation.binding >= 3
              ? " " + first.write(spelling)
              : "(" + first.write(spelling) + ")");
    }
    Expression second = operands.get(1);
    // "log V/U" could be read in two ways, so a function before * or / is closed.
    boolean closeFirst =
        first.operation.binding < operation.binding
            || (operation.binding == 2 && first.endsInFunction());
    return first.bracketed(closeFirst, spelling)
        + spelling.apply(operation)
        + second.bracketed(second.operation.binding <= operation.binding, spelling);
  }

  private boolean endsInFunction() {
    return operation.isFunction() || (operands.size() == 2 && operands.get(1).endsInFunction());
  }

  private String bracketed(boolean needed, Function<Operation, String> spelling) {
    return needed ? "(" + write(spelling) + ")" : write(spelling);
  }
}
