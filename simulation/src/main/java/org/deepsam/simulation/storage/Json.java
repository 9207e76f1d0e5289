package org.deepsam.simulation.storage;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectWriter;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Optional;
import java.util.stream.IntStream;

/** Whatever is stored, and the jobs that executors receive, are JSON made from records. */
public final class Json {
  private static final ObjectMapper MAPPER =
      new ObjectMapper()
          .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
          .disable(JsonGenerator.Feature.AUTO_CLOSE_TARGET);

  private Json() {}

  public static byte[] bytes(Object value) {
    return bytes(MAPPER.writer().with(StreamWriteFeature.USE_FAST_DOUBLE_WRITER), value);
  }

  /** Slower, but with the very digits from which stored stages took their names. */
  static byte[] stableBytes(Object value) {
    return bytes(MAPPER.writer(), value);
  }

  private static byte[] bytes(ObjectWriter writer, Object value) {
    try {
      return writer.writeValueAsBytes(value);
    } catch (JsonProcessingException e) {
      throw new IllegalStateException(e);
    }
  }

  /** For people and their scripts: indented, and with null for a number that is not finite. */
  public static String pretty(Object value) {
    return nulled(tree(value)).toPrettyString() + "\n";
  }

  private static JsonNode nulled(JsonNode node) {
    if (node instanceof ObjectNode object) {
      object.fields().forEachRemaining(field -> field.setValue(nulled(field.getValue())));
    } else if (node instanceof ArrayNode array) {
      IntStream.range(0, array.size()).forEach(i -> array.set(i, nulled(array.get(i))));
    }
    return node.isFloatingPointNumber() && !Double.isFinite(node.doubleValue())
        ? MAPPER.nullNode()
        : node;
  }

  public static JsonNode tree(Object value) {
    return MAPPER.valueToTree(value);
  }

  public static ObjectNode object() {
    return MAPPER.createObjectNode();
  }

  /** Throws {@link UncheckedIOException} if the bytes are not such a value. */
  public static <T> T read(byte[] bytes, Class<T> type) {
    try {
      T value = MAPPER.readValue(bytes, type);
      if (value == null) {
        throw new IOException("the JSON is null");
      }
      return value;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Empty if the bytes are damaged, as those of a file cut short are. */
  public static <T> Optional<T> tryRead(byte[] bytes, Class<T> type) {
    try {
      return Optional.of(read(bytes, type));
    } catch (UncheckedIOException e) {
      return Optional.empty();
    }
  }
}
