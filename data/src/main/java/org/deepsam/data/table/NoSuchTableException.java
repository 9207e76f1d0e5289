package org.deepsam.data.table;

/** A text does not hold the kind of table that is wanted. In a workbook, another sheet may. */
public final class NoSuchTableException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public NoSuchTableException(InputFile file, String problem) {
    super(file + " " + problem);
  }
}
