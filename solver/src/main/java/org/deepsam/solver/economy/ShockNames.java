package org.deepsam.solver.economy;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.Tensor;
import org.deepsam.solver.model.Equations;
import org.deepsam.solver.model.Model;
import org.deepsam.solver.model.Parameter;
import org.deepsam.solver.model.Point;

/** Finds a model's Ornstein-Uhlenbeck shocks, by building its equations once. */
final class ShockNames implements Point {
  private final Model model;
  private final Set<String> names = new LinkedHashSet<>();

  private ShockNames(Model model) {
    this.model = model;
  }

  static List<String> of(Model model) {
    ShockNames point = new ShockNames(model);
    Equations unused = model.equations(point);
    return List.copyOf(point.names);
  }

  private static Tensor like(Tensor guess) {
    return Node.input(Node.of(guess).size()).over(guess.axes());
  }

  @Override
  public Tensor values() {
    return like(model.guessValues());
  }

  @Override
  public Tensor prices() {
    return model.guessPrices().map(ShockNames::like).orElseGet(Point.super::prices);
  }

  @Override
  public Tensor distribution() {
    return like(model.guessDistribution());
  }

  @Override
  public Tensor population() {
    return distribution();
  }

  @Override
  public Tensor parameter(Parameter parameter) {
    return Tensor.of(parameter.value());
  }

  @Override
  public Tensor current(Tensor byState) {
    Axis states = model.states().axis();
    return byState.axes().contains(states) ? like(byState.at(states, 0)) : byState;
  }

  @Override
  public Tensor shock(String name, Tensor sd, Tensor reversion) {
    names.add(name);
    return like(sd);
  }
}
