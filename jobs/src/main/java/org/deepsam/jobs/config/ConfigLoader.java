package org.deepsam.jobs.config;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigIncludeContext;
import com.typesafe.config.ConfigIncluder;
import com.typesafe.config.ConfigIncluderClasspath;
import com.typesafe.config.ConfigIncluderFile;
import com.typesafe.config.ConfigIncluderURL;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigParseOptions;
import com.typesafe.config.ConfigSyntax;
import com.typesafe.config.ConfigUtil;
import java.io.File;
import java.net.URL;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.apache.hadoop.fs.Path;
import org.deepsam.common.BadInputException;
import org.deepsam.data.table.InputFile;
import org.deepsam.jobs.input.Inputs;
import org.deepsam.language.Calibration;
import org.jspecify.annotations.Nullable;

/** Parses HOCON from local and Hadoop files. An include must exist, and is never a web address. */
public final class ConfigLoader {
  private static final int MAX_DEPTH = 20;

  private final Inputs inputs;
  private final UnaryOperator<String> respell;
  private final Deque<InputFile> including = new ArrayDeque<>();

  private ConfigLoader(Inputs inputs, UnaryOperator<String> respell) {
    this.respell = respell;
    this.inputs = inputs;
  }

  /** Each override is KEY=VALUE, and later ones win. */
  public static Config load(String name, List<String> overrides, Inputs inputs) {
    Function<UnaryOperator<String>, Config> read =
        respell -> new ConfigLoader(inputs, respell).merge(name, overrides);
    try {
      Config config = GreekNames.spell(read.apply(UnaryOperator.identity()), read);
      return Calibration.apply(ModelFiles.inline(TableFiles.inline(config, inputs), inputs));
    } catch (ConfigException e) {
      throw new BadInputException(
          e.getMessage() == null
              ? e.toString()
              : e.getMessage().replaceFirst(": (\\d+): ", ", line $1: "),
          e);
    } catch (StackOverflowError e) {
      throw new BadInputException(name + " is nested too deeply", e);
    }
  }

  private Config merge(String name, List<String> overrides) {
    Config config = parse(inputs.find(name, null, "the configuration"));
    for (String override : overrides) {
      config = override(override).withFallback(config);
    }
    return config.resolve();
  }

  private Config parse(InputFile file) {
    if (including.size() > MAX_DEPTH
        || including.stream().anyMatch(outer -> outer.path().equals(file.path()))) {
      throw file.error("includes itself");
    }
    including.push(file);
    String text = inputs.text(file).replace("\r\n", "\n").replace('\r', '\n');
    Config config =
        HoconText.parse(respell.apply(text), options(file.toString(), file.path().getParent()));
    including.pop();
    return config;
  }

  private Config override(String override) {
    String[] parts = override.split("=", 2);
    if (parts.length < 2 || parts[0].isBlank() || parts[1].isBlank()) {
      throw new BadInputException("--set takes KEY=VALUE, not \"" + override + "\"");
    }
    String value = parts[1].strip();
    // All but a list, block, quoted text, number or keyword is literal, so paths need no quotes.
    boolean hocon =
        value.matches("(?s)[\\[{\"].*|null|true|false|-?\\d+(\\.\\d+)?([eE][+-]?\\d+)?");
    return HoconText.parse(
        respell.apply(parts[0] + " = " + (hocon ? value : ConfigUtil.quoteString(value))),
        options("--set " + parts[0].strip(), null));
  }

  private ConfigParseOptions options(String origin, @Nullable Path folder) {
    return ConfigParseOptions.defaults()
        .setSyntax(ConfigSyntax.CONF)
        .setOriginDescription(origin)
        .setIncluder(new Includer(origin, folder));
  }

  private final class Includer
      implements ConfigIncluder, ConfigIncluderFile, ConfigIncluderURL, ConfigIncluderClasspath {
    private final String origin;
    private final @Nullable Path folder;

    Includer(String origin, @Nullable Path folder) {
      this.origin = origin;
      this.folder = folder;
    }

    @Override
    public ConfigIncluder withFallback(ConfigIncluder fallback) {
      return this;
    }

    @Override
    public ConfigObject include(ConfigIncludeContext context, String name) {
      boolean bare = !new File(name).getName().contains(".");
      return parse(inputs.find(bare ? name + ".conf" : name, folder, origin + ": include")).root();
    }

    @Override
    public ConfigObject includeFile(ConfigIncludeContext context, File file) {
      // A File has already lost the double slash of a URI, and with it the host.
      if (Inputs.hasScheme(file.getPath())) {
        throw new BadInputException(
            origin
                + ": include file(…) takes a plain path. For a Hadoop URI, leave out file(…); a web"
                + " address is not allowed.");
      }
      return include(context, file.getPath());
    }

    @Override
    public ConfigObject includeURL(ConfigIncludeContext context, URL url) {
      throw refusal("url");
    }

    @Override
    public ConfigObject includeResources(ConfigIncludeContext context, String name) {
      throw refusal("classpath");
    }

    private BadInputException refusal(String kind) {
      return new BadInputException(
          origin
              + ": include "
              + kind
              + "(…) is not allowed. Only local and Hadoop files can be included.");
    }
  }
}
