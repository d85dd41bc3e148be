package org.locsip.cli.geo;

import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.locsip.cli.common.Converters;
import org.locsip.cli.common.Failure;
import org.locsip.fences.FenceLimitException;
import org.locsip.fences.GeoJsonReader;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;
import picocli.CommandLine.TypeConversionException;

/** The fences that a command's arguments give: circles, and the areas of GeoJSON files. */
public record FenceReader(GeoJsonReader fences) {

  private static final Pattern CIRCLE = Pattern.compile("(?:(.+)=)?([^,=]+,[^,=]+),([^,=]+)");

  /** Adds what one {@code --fence} gives. */
  public void add(String argument, Path folder) {
    Path file = folder.resolve(argument);
    Matcher circle = CIRCLE.matcher(argument);
    if (Files.exists(file) || !argument.contains(",")) {
      int before = fences.byName().size();
      addFile(file);
      if (fences.byName().size() == before) {
        throw new Failure(file + " has no Polygon, and no Point with a radius");
      }
    } else if (circle.matches()) {
      try {
        Position centre = new Converters.Place().convert(circle.group(2));
        double radius = new Converters.Metres().convert(circle.group(3));
        fences.add(
            circle.group(1) == null ? "fence" : circle.group(1), new Shape.Circle(centre, radius));
      } catch (TypeConversionException | FenceLimitException e) {
        throw new IllegalArgumentException("--fence: " + e.getMessage(), e);
      }
    } else {
      throw new IllegalArgumentException(
          "--fence takes LAT,LON,RADIUS or a GeoJSON file, not " + argument);
    }
  }

  /** A fence without a name gets the file's. */
  public void addFile(Path file) {
    String name = String.valueOf(file.getFileName()).replaceFirst("(?<=.)\\.[^.]*$", "");
    try (InputStream document = Files.newInputStream(file)) {
      fences.read(document, name);
    } catch (InvalidDocumentException e) {
      throw new Failure(file + " cannot be read as GeoJSON fences: " + e.getMessage(), e);
    } catch (IOException e) {
      throw Failure.reading(file, e);
    }
  }

  public void warnOfSkipped(PrintWriter warnings) {
    fences.skipped().forEach(what -> warnings.println("Not a fence: " + what + "."));
    warnings.flush();
  }
}
