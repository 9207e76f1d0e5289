package org.deepsam.simulation.sweep;

import static org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName.BINARY;
import static org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName.DOUBLE;
import static org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName.INT64;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.ParquetReadOptions;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.column.impl.ColumnReadStoreImpl;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.example.data.simple.convert.GroupRecordConverter;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.hadoop.metadata.FileMetaData;
import org.apache.parquet.io.ColumnIOFactory;
import org.apache.parquet.io.InputFile;
import org.apache.parquet.io.RecordReader;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Types;
import org.deepsam.common.Vectors;
import org.deepsam.simulation.moments.Moment;

/** The sweep's table in Parquet: {@code draw}, the parameters, the moments and {@code status}. */
public final class ParquetRows {
  private ParquetRows() {}

  static byte[] encode(List<String> parameters, List<Moment> moments, List<SweepRow> rows) {
    return withColumns(parameters, moments.stream().map(Moment::column).toList(), rows);
  }

  /** With other results in place of the moments. */
  public static byte[] withColumns(
      List<String> parameters, List<String> results, List<SweepRow> rows) {
    Types.MessageTypeBuilder columns = Types.buildMessage();
    columns.required(INT64).named("draw");
    // A parameter such as sd_s can have a moment's name, and Parquet cannot read such a file.
    Set<String> taken = new HashSet<>(List.of("draw", "status"));
    UnaryOperator<String> unique =
        name ->
            Stream.iterate(name, longer -> longer + "_")
                .filter(taken::add)
                .findFirst()
                .orElseThrow();
    parameters.forEach(name -> columns.required(DOUBLE).named(unique.apply(column(name))));
    results.forEach(name -> columns.optional(DOUBLE).named(unique.apply(name)));
    columns.required(BINARY).as(LogicalTypeAnnotation.stringType()).named("status");
    MessageType schema = columns.named("sweep");
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ParquetWriter<Group> writer =
        ExampleParquetWriter.builder(ParquetBytes.output(bytes))
            .withConf(new Configuration(false))
            .withType(schema)
            .withDictionaryEncoding(false)
            .build()) {
      for (SweepRow row : rows) {
        Group group = new SimpleGroup(schema);
        group.add(0, row.draw());
        double[] numbers = Vectors.concat(row.parameters(), row.moments());
        IntStream.range(0, numbers.length)
            .filter(n -> !Double.isNaN(numbers[n]))
            .forEach(n -> group.add(1 + n, numbers[n]));
        group.add(1 + numbers.length, row.status());
        writer.write(group);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  /** A dot in a column's name would read as nesting. */
  public static String column(String parameter) {
    return parameter.replace('.', '_');
  }

  public static List<SweepRow> decode(byte[] bytes, int parameters) {
    List<SweepRow> rows = new ArrayList<>();
    try {
      forEachRowGroup(
          ParquetBytes.input(bytes),
          (file, pages) -> {
            MessageType schema = file.getSchema();
            // Parquet's own assembly of records takes longer to set up than a chunk takes to read.
            ColumnReadStoreImpl store =
                new ColumnReadStoreImpl(
                    pages,
                    new GroupRecordConverter(schema).getRootConverter(),
                    schema,
                    file.getCreatedBy());
            ColumnReader[] columns =
                schema.getColumns().stream()
                    .map(store::getColumnReader)
                    .toArray(ColumnReader[]::new);
            for (long row = 0; row < pages.getRowCount(); row++) {
              rows.add(next(columns, parameters));
            }
          });
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return rows;
  }

  private static SweepRow next(ColumnReader[] columns, int parameters) {
    int last = columns.length - 1;
    double[] numbers = new double[last - 1];
    for (int n = 0; n < numbers.length; n++) {
      ColumnReader column = columns[1 + n];
      numbers[n] =
          column.getCurrentDefinitionLevel() < column.getDescriptor().getMaxDefinitionLevel()
              ? Double.NaN
              : column.getDouble();
    }
    SweepRow row =
        new SweepRow(
            columns[0].getLong(),
            Arrays.copyOf(numbers, parameters),
            Arrays.copyOfRange(numbers, parameters, numbers.length),
            columns[last].getBinary().toStringUsingUTF8());
    for (ColumnReader column : columns) {
      column.consume();
    }
    return row;
  }

  private static void forEachRowGroup(
      InputFile file, BiConsumer<FileMetaData, PageReadStore> action) throws IOException {
    try (ParquetFileReader reader =
        ParquetFileReader.open(file, ParquetReadOptions.builder().build())) {
      for (PageReadStore pages = reader.readNextRowGroup();
          pages != null;
          pages = reader.readNextRowGroup()) {
        action.accept(reader.getFileMetaData(), pages);
      }
    }
  }

  /** Streams the records of any Parquet file. */
  public static void forEach(InputFile file, Consumer<Group> action) throws IOException {
    forEachRowGroup(
        file,
        (about, pages) -> {
          MessageType schema = about.getSchema();
          RecordReader<Group> records =
              new ColumnIOFactory()
                  .getColumnIO(schema)
                  .getRecordReader(pages, new GroupRecordConverter(schema));
          for (long row = 0; row < pages.getRowCount(); row++) {
            action.accept(records.read());
          }
        });
  }
}
