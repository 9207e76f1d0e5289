package org.deepsam.language;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Text;
import org.deepsam.solver.graph.Arithmetic;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.Shapes;
import org.deepsam.solver.graph.Tensor;

/** The functions that a model may call. */
final class Functions {
  /** How each is written. Those with … take more arguments. */
  private static final List<String> FORMS =
      List.of(
          "exp(x)",
          "log(x)",
          "sqrt(x)",
          "logistic(x)",
          "tanh(x)",
          "abs(x)",
          "erf(x)",
          "normcdf(x)",
          "normpdf(x)",
          "norminv(share)",
          "max(x, y, …)",
          "min(x, y, …)",
          "if(condition, x, y)",
          "sum(x, …)",
          "mean(x, …)",
          "cumsum(x, index)",
          "size(index)",
          "d(V, index)",
          "upwind(drift, …)",
          "gini(x, mass)",
          "quantile(x, mass, share)",
          "topshare(x, mass, share)",
          "next(shock)");

  private final Evaluator evaluator;
  private final Upwind upwind;

  Functions(Evaluator evaluator, Upwind upwind) {
    this.evaluator = evaluator;
    this.upwind = upwind;
  }

  Tensor call(Formula call) {
    Scope scope = evaluator.scope;
    requireForm(scope.text, call);
    IntFunction<Tensor> argument = k -> evaluator.value(call.operand(k));
    return switch (call.text()) {
      case "exp" -> argument.apply(0).exp();
      case "log" -> argument.apply(0).log();
      case "sqrt" -> argument.apply(0).sqrt();
      case "logistic" -> argument.apply(0).logistic();
      case "tanh" -> argument.apply(0).tanh();
      case "erf" -> Arithmetic.erf(argument.apply(0));
      case "normcdf" -> Arithmetic.normalDistribution(argument.apply(0));
      case "normpdf" -> Arithmetic.normalDensity(argument.apply(0));
      case "norminv" -> Arithmetic.normalQuantile(argument.apply(0));
      case "abs" -> {
        Tensor x = argument.apply(0);
        yield Node.of(x).abs().over(x.axes());
      }
      case "max" ->
          call.operands().stream().map(evaluator::value).reduce(Arithmetic::max).orElseThrow();
      case "min" ->
          call.operands().stream().map(evaluator::value).reduce(Arithmetic::min).orElseThrow();
      case "if" -> Conditions.choose(argument.apply(0), argument.apply(1), argument.apply(2));
      case "sum", "mean" -> sum(call);
      case "cumsum" ->
          Inequality.runningSum(
              requireAlong(scope, argument.apply(0), call.operand(1)),
              scope.index(call.operand(1)).axis());
      case "size" -> Tensor.of(scope.index(call.operand(0)).size());
      case "d" -> upwind.slope(call);
      case "upwind" -> upwind.drift(call);
      case "next" ->
          evaluator.next(
              evaluator.levels(
                  scope.text.require(call.operand(0).at(), Statement.Kind.SHOCK), call.at()),
              call.at());
      default -> inequality(call);
    };
  }

  static void requireForm(ModelText text, Formula call) {
    Source source = text.source;
    List<String> names =
        FORMS.stream().map(form -> StringUtils.substringBefore(form, "(")).toList();
    if (!names.contains(call.text())) {
      throw source.error(
          call.at(),
          text.find(call.text()).isPresent()
              ? call.text()
                  + " is not a function. To multiply, write "
                  + call.text()
                  + " * (…); for an entry, use square brackets."
              : "There is no function "
                  + call.text()
                  + ". "
                  + Text.suggest(call.at().is("ln") ? "log" : call.text(), names));
    }
    String form = FORMS.get(names.indexOf(call.text()));
    int least = form.split(",", -1).length - (form.contains("…") ? 1 : 0);
    if (form.contains("…") ? call.operands().size() < least : call.operands().size() != least) {
      throw source.error(call.at(), "Write this as " + form + ".");
    }
  }

  /** Factors that lack the summed indices are taken outside. */
  private Tensor sum(Formula call) {
    List<Tensor> factors = evaluator.factors(call.operand(0));
    List<Axis> present =
        factors.stream().flatMap(factor -> factor.axes().stream()).distinct().toList();
    // After next(z), an expression also has an axis of the states that may follow, which stays.
    List<Axis> summed =
        new ArrayList<>(
            call.operands().size() == 1
                ? present.stream().filter(evaluator.scope::isIndex).toList()
                : List.of());
    for (Formula name : call.operands().subList(1, call.operands().size())) {
      Axis axis = evaluator.scope.index(name).axis();
      if (!present.contains(axis)) {
        throw lacks(evaluator.scope, name);
      }
      summed.add(axis);
    }
    evaluator.spend(Shapes.size(present), call.at());
    Map<Boolean, List<Tensor>> inside =
        factors.stream()
            .collect(
                Collectors.partitioningBy(factor -> !Collections.disjoint(factor.axes(), summed)));
    Tensor terms = Evaluator.product(Objects.requireNonNull(inside.get(true)));
    Axis[] axes = summed.toArray(Axis[]::new);
    return Evaluator.product(
        Stream.concat(
                Stream.of(call.at().is("sum") ? terms.sum(axes) : terms.mean(axes)),
                Objects.requireNonNull(inside.get(false)).stream())
            .toList());
  }

  private static BadInputException lacks(Scope scope, Formula index) {
    return scope.source.error(
        index.at(), "The first argument does not depend on the index " + index.text() + ".");
  }

  static Tensor requireAlong(Scope scope, Tensor x, Formula index) {
    if (!x.axes().contains(scope.index(index).axis())) {
      throw lacks(scope, index);
    }
    return x;
  }

  private Tensor inequality(Formula call) {
    Tensor quantity = evaluator.value(call.operand(0));
    Tensor mass = evaluator.value(call.operand(1));
    if (!mass.axes().stream().allMatch(evaluator.scope::isIndex)) {
      throw evaluator.scope.source.error(call.at(), "The masses here cannot depend on next(…).");
    }
    Inequality ranked = new Inequality(quantity, mass);
    if (call.at().is("gini")) {
      return ranked.gini();
    }
    Node share = Node.of(evaluator.table(call.operand(2), List.of()));
    if (!share.isConstant() || !(share.values()[0] > 0 && share.values()[0] < 1)) {
      throw evaluator.scope.source.error(
          call.operand(2).at(), "The share must be a fixed number between 0 and 1, such as 0.9.");
    }
    return call.at().is("quantile")
        ? ranked.quantile(share.values()[0])
        : ranked.topShare(share.values()[0]);
  }
}
