package org.deepsam.solver.builtin.otc;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.deepsam.common.Vectors;
import org.deepsam.solver.builtin.ShockParameters;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.Tensor;
import org.deepsam.solver.model.MarkovChain;
import org.deepsam.solver.model.Parameter;
import org.deepsam.solver.model.Point;
import org.deepsam.solver.model.Range;
import org.deepsam.solver.model.Settings;

/** The bond market's investor types, maturities, parameters and aggregate states. */
final class BondCalibration {
  /** Trades take (types × holdings)² terms. */
  private static final int MAX_TYPES = 10;

  private static final int MAX_MATURITIES = 12;
  private static final Range SHARE = Range.closed(0, 1);

  final Axis types;
  final Axis otherTypes;
  final Axis maturities;

  /** No bond, then each maturity. */
  final Axis holdings;

  final MarkovChain states;
  final double[] masses;

  /** The dealer's position among the types, or −1. */
  final int dealer;

  /** 1/τ by maturity; zero for a perpetual bond. */
  final Tensor maturing;

  /** By state, type and other type. */
  final Tensor typeSwitching;

  /** The share of a payment that is made, by state and perhaps by maturity. */
  private final Tensor recovery;

  private final Optional<Parameter> haircutShock;
  final ShockParameters switchingRates;

  /** Types that switch into each other share a label here, and their total mass is conserved. */
  final int[] family;

  final Parameter rho;

  /** Each type's own discount rate, where it has one. */
  private final List<Optional<Parameter>> ownRho;

  /** Each type's share of the new bonds. */
  final Tensor allotment;

  final Parameter coupon;
  final Parameter sharpness;
  final Parameter contact;
  final Parameter dealerContact;
  final Parameter sellerPower;
  final Parameter dealerPower;
  final Parameter omega;
  final Parameter principalAtRisk;
  final List<Parameter> supplies;

  /** By type, then maturity. */
  final List<List<Parameter>> holdingCosts;

  BondCalibration(Settings settings) {
    List<Settings> investors = settings.sections("types", MAX_TYPES);
    List<Settings> bonds = settings.sections("maturities", MAX_MATURITIES);
    types = new Axis("type", names(investors));
    otherTypes = types.alias("other type");
    maturities = new Axis("maturity", names(bonds));
    holdings =
        new Axis(
            "holding", Stream.concat(Stream.of("none"), maturities.labels().stream()).toList());
    masses = investors.stream().mapToDouble(type -> type.number("mass", Range.POSITIVE)).toArray();
    int[] dealers =
        IntStream.range(0, types.size())
            .filter(i -> investors.get(i).flag("dealer", false))
            .toArray();
    double[] rates =
        bonds.stream()
            .mapToDouble(
                bond ->
                    bond.text("years").equals("perpetual")
                        ? 0
                        : 1 / bond.number("years", Range.POSITIVE))
            .toArray();
    double[] allotted =
        Vectors.tabulate(
            types.size(), i -> investors.get(i).number("allotment", Range.NON_NEGATIVE, 0));
    if (Vectors.maxAbs(allotted) == 0) {
      Arrays.stream(dealers).forEach(i -> allotted[i] = 1);
    }
    if (types.size() < 2
        || dealers.length > 1
        || (Vectors.maxAbs(allotted) == 0 && Vectors.maxAbs(rates) > 0)) {
      throw settings.error(
          "types",
          "must have two types or more and at most one dealer, and needs a dealer or an allotment"
              + " to take up new bonds unless all are perpetual");
    }
    allotment =
        Tensor.of(allotted, types)
            .over(Vectors.maxAbs(allotted) == 0 ? 1 : Arrays.stream(allotted).sum());
    dealer = dealers.length == 0 ? -1 : dealers[0];
    maturing = Tensor.of(rates, maturities);

    rho = settings.parameter("rho", Range.POSITIVE);
    ownRho =
        types.labels().stream()
            .map(type -> ShockParameters.optional(settings, "rho-of." + type, Range.POSITIVE))
            .toList();
    coupon = settings.parameter("coupon", Range.NON_NEGATIVE);
    sharpness = settings.parameter("sharpness", Range.POSITIVE);
    contact = settings.parameter("contact", Range.POSITIVE);
    dealerContact = settings.parameter("dealer-contact", Range.NON_NEGATIVE);
    sellerPower = settings.parameter("seller-power", SHARE);
    dealerPower = settings.parameter("dealer-power", SHARE);
    omega = settings.parameter("omega", SHARE);
    principalAtRisk = settings.parameter("principal-at-risk", SHARE);
    supplies =
        maturities.labels().stream()
            .map(bond -> settings.parameter("supply." + bond, Range.POSITIVE))
            .toList();
    if (supplies.stream().mapToDouble(Parameter::value).sum() >= Arrays.stream(masses).sum()) {
      throw settings.error(
          "parameters.supply",
          "must add up to less than the investors' mass, since each holds one bond at most");
    }
    holdingCosts =
        types.labels().stream().map(type -> costs(settings, "holding-cost." + type)).toList();

    states = MarkovChain.read(settings);
    List<Settings> each = settings.sections("states", MarkovChain.MAX_STATES);
    recovery =
        Tensor.stack(
            states.axis(),
            each.stream()
                .map(
                    state ->
                        state.isList("recovery")
                            ? Tensor.of(state.numbers("recovery", maturities, SHARE), maturities)
                            : Tensor.of(state.number("recovery", SHARE)))
                .toList());
    double deepest = Vectors.maxAbs(Node.of(recovery.complement()).values());
    haircutShock =
        ShockParameters.optional(settings, "haircut-shock", Range.closed(0, 1 / deepest));
    switchingRates = new ShockParameters(settings, states);
    int n = types.size();
    double[] switching =
        each.stream()
            .flatMapToDouble(
                state ->
                    Arrays.stream(state.table("type-switching", types, types, Range.NON_NEGATIVE)))
            .toArray();
    typeSwitching = Tensor.of(switching, states.axis(), types, otherTypes);
    family = IntStream.range(0, n).toArray();
    for (int e = 0; e < switching.length; e++) {
      int from = family[e / n % n];
      int to = switching[e] > 0 ? family[e % n] : from;
      Arrays.setAll(family, i -> family[i] == from ? to : family[i]);
    }
  }

  /** Names become parts of keys and of moments, so they are plain words. */
  private static List<String> names(List<Settings> entries) {
    List<String> names = new ArrayList<>();
    for (Settings entry : entries) {
      String name = entry.text("name");
      if (!name.matches("[\\w-]+") || names.contains(name)) {
        throw entry.error("name", "must be a new name made of letters, digits, - and _");
      }
      names.add(name);
    }
    return names;
  }

  /** One cost for every maturity, or a block with one for each. */
  private List<Parameter> costs(Settings settings, String name) {
    return settings.isSection("parameters." + name)
        ? maturities.labels().stream()
            .map(bond -> settings.parameter(name + "." + bond, Range.ANY))
            .toList()
        : Collections.nCopies(maturities.size(), settings.parameter(name, Range.ANY));
  }

  Tensor byMaturity(List<Parameter> parameters, Point at) {
    return Tensor.stack(maturities, parameters.stream().map(at::parameter).toList());
  }

  /** In the current state. The size of the shock scales the haircut. */
  Tensor recovery(Point at) {
    return at.current(
        haircutShock
            .map(size -> recovery.complement().times(at.parameter(size)).complement())
            .orElse(recovery));
  }

  Tensor discountRate(Point at) {
    return ownRho.stream().allMatch(Optional::isEmpty)
        ? at.parameter(rho)
        : Tensor.stack(types, ownRho.stream().map(own -> at.parameter(own.orElse(rho))).toList());
  }
}
