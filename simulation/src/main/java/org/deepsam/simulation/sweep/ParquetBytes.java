package org.deepsam.simulation.sweep;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import org.apache.parquet.io.DelegatingSeekableInputStream;
import org.apache.parquet.io.InputFile;
import org.apache.parquet.io.OutputFile;
import org.apache.parquet.io.PositionOutputStream;
import org.apache.parquet.io.SeekableInputStream;

/**
 * Parquet files in memory. A chunk is small, and its checksum is then of exactly what was stored.
 */
final class ParquetBytes {
  private ParquetBytes() {}

  static InputFile input(byte[] bytes) {
    return new InputFile() {
      @Override
      public long getLength() {
        return bytes.length;
      }

      @Override
      public SeekableInputStream newStream() {
        ByteArrayInputStream in = new ByteArrayInputStream(bytes);
        return new DelegatingSeekableInputStream(in) {
          @Override
          public long getPos() {
            return (long) bytes.length - in.available();
          }

          @Override
          public void seek(long position) throws IOException {
            in.reset();
            in.skipNBytes(position);
          }
        };
      }
    };
  }

  static OutputFile output(ByteArrayOutputStream sink) {
    PositionOutputStream stream =
        new PositionOutputStream() {
          @Override
          public long getPos() {
            return sink.size();
          }

          @Override
          public void write(int b) {
            sink.write(b);
          }

          @Override
          public void write(byte[] bytes, int offset, int length) {
            sink.write(bytes, offset, length);
          }
        };
    return new OutputFile() {
      @Override
      public PositionOutputStream create(long blockSizeHint) {
        return stream;
      }

      @Override
      public PositionOutputStream createOrOverwrite(long blockSizeHint) {
        return stream;
      }

      @Override
      public boolean supportsBlockSize() {
        return false;
      }

      @Override
      public long defaultBlockSize() {
        return 0;
      }
    };
  }
}
