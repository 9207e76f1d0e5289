package org.deepsam.common;

/** Hears how far a long stage has come. */
@FunctionalInterface
public interface Progress {
  Progress SILENT = (done, total) -> {};

  void report(long done, long total);
}
