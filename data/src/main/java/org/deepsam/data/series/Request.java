package org.deepsam.data.series;

import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import org.deepsam.data.table.NumberStyle;
import org.jspecify.annotations.Nullable;

/**
 * The keys that say which series of a file is wanted, and settle what the file leaves open.
 *
 * @param key the prefix of those keys, for advice
 * @param column the series' heading, label or number; null if the file has one series
 * @param date the headings or numbers of the one to three columns that hold the date; empty to find
 *     them
 * @param where what other columns must hold
 * @param missing more marks of a missing value; null if the key is not set
 * @param months in a period, or 0 to find that
 * @param carryForward whether each value holds until the next date; null if the key is not set
 * @param firstDate of a file that has no dates; null if the key is not set
 */
public record Request(
    String key,
    @Nullable String column,
    List<String> date,
    Map<String, String> where,
    @Nullable List<String> missing,
    NumberStyle.@Nullable Mark decimal,
    int months,
    @Nullable Boolean carryForward,
    @Nullable Boolean dayFirst,
    @Nullable ZoneId zone,
    double scale,
    Dates.@Nullable Span firstDate) {}
