package org.deepsam.simulation.filter;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.deepsam.solver.algebra.Dense;
import org.jspecify.annotations.Nullable;

/**
 * Takes many points of the parameters through the data together, so that their lanes fill whole
 * batches. No result depends on its neighbours.
 */
final class Filter {
  /** In standard deviations: how far one pass may move the point, at first and later. */
  private static final double FIRST_REACH = 0.7;

  private static final double REACH = 4;

  private static final int FIRST_PASSES = 10;
  private static final int PASSES = 3;

  /** A last step of more standard deviations than this earns further passes. */
  private static final double LONG_STEP = 0.5;

  private static final int FURTHER_PASSES = 4;

  /** One point's progress. */
  private static final class Course {
    final Belief belief;
    final double[] densities;
    final List<Filtered.Update> updates = new ArrayList<>();
    @Nullable Dense start;
    int failedAt = -1;

    Course(Belief belief, int periods) {
      this.belief = belief;
      densities = new double[periods];
    }
  }

  private final StateSpace space;
  private final boolean keepsUpdates;

  private Filter(StateSpace space, boolean keepsUpdates) {
    this.space = space;
    this.keepsUpdates = keepsUpdates;
  }

  static List<Filtered> run(StateSpace space, List<Belief> beliefs, boolean keepsUpdates) {
    Filter filter = new Filter(space, keepsUpdates);
    List<Course> courses =
        beliefs.stream().map(belief -> new Course(belief, space.data().periods())).toList();
    beliefs.forEach(Belief::beginPeriod);
    var unused = filter.evaluate(courses, 1, 0);
    for (Course course : courses) {
      course.failedAt = course.belief.settle() ? -1 : 0;
      course.start = course.belief.spread();
    }
    for (int entry = 0; entry < space.data().periods(); entry++) {
      filter.update(courses.stream().filter(course -> course.failedAt < 0).toList(), entry);
    }
    return courses.stream()
        .map(
            course -> new Filtered(course.densities, course.failedAt, course.updates, course.start))
        .toList();
  }

  private void update(List<Course> courses, int entry) {
    Observations data = space.data();
    int[] seen = data.seen(entry);
    // The slopes of the period before serve for the first passes, unless it was unlike this one.
    boolean afterGap =
        IntStream.of(entry - 1, entry - 2)
            .anyMatch(before -> before < 0 || data.seen(before).length == 0);
    boolean first = IntStream.range(0, entry).allMatch(before -> data.seen(before).length == 0);
    boolean exact = seen.length == 0 || space.dynamics().isLinear();
    int passes = exact ? 1 : first ? FIRST_PASSES : PASSES;
    boolean alwaysFresh = afterGap || space.extras().length > 0;
    // Flipping the side of the differences cancels their bias, whatever the season.
    int side = (entry + entry / 12) % 2 == 0 ? 1 : -1;
    courses.forEach(course -> course.belief.beginPeriod());
    List<Course> open = courses;
    for (int pass = 1; !open.isEmpty(); pass++) {
      open.forEach(course -> course.belief.approach(first ? FIRST_REACH : REACH));
      Iterator<StateSpace.Outcome> outcomes =
          evaluate(open, pass >= passes || alwaysFresh ? side : 0, entry).iterator();
      List<Course> further = new ArrayList<>();
      for (Course course : open) {
        StateSpace.Outcome here = outcomes.next();
        Optional<Belief.Fit> fit = course.belief.fit(here, seen, entry);
        if (fit.isPresent()
            && (pass < passes
                || (!exact
                    && pass < passes + FURTHER_PASSES
                    && course.belief.lastStep() > LONG_STEP))) {
          further.add(course);
        } else {
          end(course, entry, fit, here);
        }
      }
      open = further;
    }
  }

  private void end(Course course, int entry, Optional<Belief.Fit> fit, StateSpace.Outcome here) {
    Optional<Filtered.Update> update = fit.flatMap(found -> course.belief.endPeriod(here, found));
    course.failedAt = update.isPresent() ? -1 : entry;
    fit.ifPresent(found -> course.densities[entry] = found.density());
    update.filter(one -> keepsUpdates).ifPresent(course.updates::add);
  }

  /**
   * Gives each belief its slopes, unless the side is zero, and returns the outcome at each one's
   * point.
   */
  private List<StateSpace.Outcome> evaluate(List<Course> courses, int side, int entry) {
    List<Dynamics.Lane> lanes = new ArrayList<>();
    int[] ends = new int[courses.size() + 1];
    for (int k = 0; k < courses.size(); k++) {
      lanes.addAll(courses.get(k).belief.lanes(side));
      ends[k + 1] = lanes.size();
    }
    List<StateSpace.Outcome> outcomes = space.advance(lanes, entry);
    List<StateSpace.Outcome> atPoints = new ArrayList<>();
    for (int k = 0; k < courses.size(); k++) {
      courses.get(k).belief.takeSlopes(outcomes.subList(ends[k], ends[k + 1]));
      atPoints.add(outcomes.get(ends[k]));
    }
    return atPoints;
  }
}
