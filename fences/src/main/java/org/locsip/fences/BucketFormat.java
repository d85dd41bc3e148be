package org.locsip.fences;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.locsip.filters.FenceCollection.Fence;
import org.locsip.location.geodesy.Region;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;

/**
 * The bytes of a {@link Bucket}'s fences. Each is its token, its revision and its number of rings.
 * A circle has none, but a centre and a radius.
 */
final class BucketFormat {

  private static final int VERSION = 1;

  private BucketFormat() {}

  static byte[] write(Collection<Fence> fences) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (DataOutputStream out = new DataOutputStream(bytes)) {
      out.writeByte(VERSION);
      for (Fence fence : fences) {
        out.writeUTF(fence.token());
        out.writeLong(fence.revision());
        writeShape(fence.region().shape(), out);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  private static void writeShape(Shape shape, DataOutputStream out) throws IOException {
    if (shape instanceof Shape.Circle circle) {
      out.writeInt(0);
      writePosition(circle.centre(), out);
      out.writeDouble(circle.radius());
      return;
    }
    Shape.Polygon polygon = (Shape.Polygon) shape;
    List<List<Position>> rings = new ArrayList<>(polygon.holes());
    rings.add(0, polygon.vertices());
    out.writeInt(rings.size());
    for (List<Position> ring : rings) {
      out.writeInt(ring.size());
      for (Position vertex : ring) {
        writePosition(vertex, out);
      }
    }
  }

  private static void writePosition(Position place, DataOutputStream out) throws IOException {
    out.writeDouble(place.latitude());
    out.writeDouble(place.longitude());
  }

  /** A fence that is among the known ones is not prepared again. */
  static Map<String, Fence> read(byte[] bytes, Map<String, Fence> known)
      throws IOException, InvalidDocumentException {
    DataInputStream in = new DataInputStream(new ByteArrayInputStream(bytes));
    if (in.readByte() != VERSION) {
      throw new IOException("a later release has written them");
    }
    Map<String, Fence> fences = new HashMap<>();
    while (in.available() > 0) {
      String token = in.readUTF();
      long revision = in.readLong();
      Shape shape = readShape(in);
      Fence same = known.get(token);
      Fence fence =
          same != null && same.revision() == revision && same.region().shape().equals(shape)
              ? same
              : new Fence(token, Region.of(shape), revision);
      fences.put(fence.token(), fence);
    }
    return Map.copyOf(fences);
  }

  private static Shape readShape(DataInputStream in) throws IOException {
    int count = in.readInt();
    if (count == 0) {
      return new Shape.Circle(readPosition(in), in.readDouble());
    }
    List<List<Position>> rings = new ArrayList<>();
    while (rings.size() < count) {
      List<Position> ring = new ArrayList<>();
      for (int left = in.readInt(); left > 0; left--) {
        ring.add(readPosition(in));
      }
      rings.add(ring);
    }
    return new Shape.Polygon(rings.get(0), rings.subList(1, count));
  }

  private static Position readPosition(DataInputStream in) throws IOException {
    return new Position(in.readDouble(), in.readDouble());
  }
}
