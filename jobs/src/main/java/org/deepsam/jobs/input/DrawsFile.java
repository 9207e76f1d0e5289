package org.deepsam.jobs.input;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.hadoop.util.HadoopInputFile;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Vectors;
import org.deepsam.data.table.Decoding;
import org.deepsam.data.table.InputFile;
import org.deepsam.data.table.Locations;
import org.deepsam.data.table.NoSuchTableException;
import org.deepsam.data.table.StataFile;
import org.deepsam.data.table.TextTable;
import org.deepsam.data.table.Workbook;
import org.deepsam.simulation.design.Design;
import org.deepsam.simulation.sweep.ParquetRows;
import org.deepsam.simulation.sweep.Sweep;
import org.deepsam.solver.economy.ParameterBounds;

/**
 * A user's table of draws, in CSV or Parquet, with a column for each free parameter. It is
 * streamed.
 */
public final class DrawsFile implements Sweep.DrawSource {
  private static final long MAX_BYTES = 4L << 30;

  private final InputFile file;
  private final ParameterBounds bounds;
  private final Design design;

  /** Reads the table through once, to check it. */
  public DrawsFile(InputFile file, ParameterBounds bounds) {
    this.file = file;
    this.bounds = bounds;
    design = scan(point -> {});
    if (design.draws() == 0) {
      throw file.error("has no draws");
    }
  }

  public Design design() {
    return design;
  }

  @Override
  public void forEach(Consumer<double[]> action) {
    if (!scan(action).equals(design)) {
      throw file.error("changed while the job was running");
    }
  }

  private Design scan(Consumer<double[]> action) {
    MessageDigest digest = DigestUtils.getSha256Digest();
    AtomicInteger count = new AtomicInteger();
    ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * bounds.size());
    BiConsumer<double[], Supplier<String>> checked =
        (point, place) -> {
          if (count.incrementAndGet() > Design.MAX_DRAWS) {
            throw file.error("has more than " + Design.MAX_DRAWS + " draws, which is the limit");
          }
          bounds
              .whyOutside(point)
              .ifPresent(
                  why -> {
                    throw new BadInputException(place.get() + ": " + why);
                  });
          bytes.asDoubleBuffer().put(point);
          digest.update(bytes.array());
          action.accept(point);
        };
    try {
      List<Path> parts = parquetParts();
      if (parts.isEmpty()) {
        readText(checked);
      }
      for (Path part : parts) {
        readParquet(part, checked);
      }
    } catch (IOException e) {
      throw file.unreadable(e);
    }
    return new Design(Design.TABLE, count.get(), 0, HexFormat.of().formatHex(digest.digest()));
  }

  /** Empty for a text file. */
  private List<Path> parquetParts() throws IOException {
    FileSystem files = Locations.fileSystem(file.path(), file.hadoop());
    if (files.getFileStatus(file.path()).isDirectory()) {
      List<Path> parts =
          Arrays.stream(files.listStatus(file.path(), path -> !path.getName().matches("[._].*")))
              .map(FileStatus::getPath)
              .sorted()
              .toList();
      if (parts.isEmpty()) {
        throw file.error("is a folder with no Parquet files");
      }
      return parts;
    }
    try (InputStream in = file.open()) {
      return new String(in.readNBytes(4), StandardCharsets.US_ASCII).equals("PAR1")
          ? List.of(file.path())
          : List.of();
    }
  }

  private void readText(BiConsumer<double[], Supplier<String>> action) {
    file.requireAtMost(MAX_BYTES);
    TextTable table = table();
    int[] columns = bounds.names().stream().mapToInt(table::column).toArray();
    table.forEach(
        row ->
            action.accept(
                Vectors.tabulate(columns.length, p -> row.requiredNumber(columns[p])), row::place));
  }

  private TextTable table() {
    TextTable.Header header = TextTable.Header.with(bounds.names());
    try (InputStream in = file.open()) {
      byte[] start = in.readNBytes(32);
      return Workbook.is(start) || StataFile.is(start)
          ? new Inputs(file.hadoop(), List.of()).table(file, header)
          : new TextTable(file, () -> Decoding.stream(file), header);
    } catch (IOException e) {
      throw file.unreadable(e);
    } catch (NoSuchTableException e) {
      throw new BadInputException(String.valueOf(e.getMessage()), e);
    }
  }

  private void readParquet(Path part, BiConsumer<double[], Supplier<String>> action)
      throws IOException {
    AtomicLong row = new AtomicLong();
    Supplier<String> place = () -> Locations.show(part) + ", row " + row;
    try {
      ParquetRows.forEach(
          HadoopInputFile.fromPath(part, file.hadoop()),
          group -> {
            row.incrementAndGet();
            action.accept(
                Vectors.tabulate(
                    bounds.size(),
                    p -> cell(group, ParquetRows.column(bounds.names().get(p)), place)),
                place);
          });
    } catch (BadInputException | UncheckedIOException e) {
      throw e;
    } catch (RuntimeException e) {
      // Parquet has no exception of its own for a file that is something else.
      throw file.unreadable(e);
    }
  }

  private static double cell(Group group, String name, Supplier<String> place) {
    int field =
        IntStream.range(0, group.getType().getFieldCount())
            .filter(
                f ->
                    group.getType().getFieldName(f).equalsIgnoreCase(name)
                        && group.getFieldRepetitionCount(f) == 1)
            .findFirst()
            .orElseThrow(
                () -> new BadInputException(place.get() + ": there is no value of " + name));
    var type = group.getType().getType(field);
    LogicalTypeAnnotation meaning = type.getLogicalTypeAnnotation();
    boolean plain =
        type.isPrimitive()
            && type.asPrimitiveType()
                .getPrimitiveTypeName()
                .name()
                .matches("DOUBLE|FLOAT|INT32|INT64");
    if (meaning instanceof LogicalTypeAnnotation.DecimalLogicalTypeAnnotation decimal) {
      return new BigDecimal(
              plain
                  ? new BigInteger(group.getValueToString(field, 0))
                  : new BigInteger(group.getBinary(field, 0).getBytes()),
              decimal.getScale())
          .doubleValue();
    }
    if (!plain
        || !(meaning == null
            || meaning instanceof LogicalTypeAnnotation.IntLogicalTypeAnnotation)) {
      throw new BadInputException(
          place.get() + ": the column " + name + " must hold numbers, but is " + type);
    }
    double value = Double.parseDouble(group.getValueToString(field, 0));
    return value < 0
            && meaning instanceof LogicalTypeAnnotation.IntLogicalTypeAnnotation whole
            && !whole.isSigned()
        ? value + Math.pow(2, Math.max(32, whole.getBitWidth()))
        : value;
  }
}
