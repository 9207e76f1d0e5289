package org.deepsam.data.series;

import java.util.List;
import java.util.Optional;

/**
 * Recognises one way of laying a series out in a table. To add one, write a class with a method of
 * this shape, list it in {@link #DATED}, and have {@code RandomLayoutsTest} write such files.
 */
@FunctionalInterface
interface Layout {
  /** The first that fits is used, so the more particular come first. */
  List<Layout> DATED =
      List.of(
          YearsAbovePeriods::read,
          YearsDown::read,
          DatesAcross::read,
          CodeAbovePair::read,
          DatesDown::read);

  /**
   * Empty if the table is not laid out so. A layout that fits but lacks the series throws a {@code
   * NoSuchTableException}, which the user sees only if no other layout or sheet has the series.
   */
  Optional<Cells> read(Table table);
}
