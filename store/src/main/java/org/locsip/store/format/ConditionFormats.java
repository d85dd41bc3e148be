package org.locsip.store.format;

import static org.locsip.store.format.Format.COMMON_TEXT;
import static org.locsip.store.format.Format.DURATION;
import static org.locsip.store.format.Format.INTEGER;
import static org.locsip.store.format.Format.REAL;
import static org.locsip.store.format.Format.TEXT;
import static org.locsip.store.format.Format.anyOf;
import static org.locsip.store.format.Format.message;
import static org.locsip.store.format.Format.oneOf;
import static org.locsip.store.format.LocationFormats.USER;
import static org.locsip.store.format.ShapeFormats.SHAPE;

import java.math.BigDecimal;
import java.time.Duration;
import org.locsip.filters.Appearance;
import org.locsip.filters.Changed;
import org.locsip.filters.Condition;
import org.locsip.filters.Crossing;
import org.locsip.filters.Crossing.Direction;
import org.locsip.filters.Moved;
import org.locsip.filters.Moved.Axes;
import org.locsip.filters.Path;
import org.locsip.filters.Range;
import org.locsip.filters.SpeedExceeds;
import org.locsip.filters.Transition;
import org.locsip.location.geodesy.Region;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;

/** A filter's conditions as compiled: reading them takes no XML, and no limit applies again. */
final class ConditionFormats {

  private static final WeakInterner<Shape, Region> OUTLINED = new WeakInterner<>();

  private static final Format<BigDecimal> DECIMAL = TEXT.as(BigDecimal::new, BigDecimal::toString);

  private static final Format<Path.Name> NAME =
      message(
          (it, out) -> out.put(1, it.namespace()).put(2, it.local()),
          in -> new Path.Name(in.find(1, COMMON_TEXT), in.find(2, COMMON_TEXT)));

  private static final Format<Path.WithAttribute> WITH_ATTRIBUTE =
      message(
          (it, out) -> out.put(1, NAME, it.name()).put(2, it.value()),
          in -> new Path.WithAttribute(in.get(1, NAME), in.find(2, TEXT)));

  private static final Format<Path.Predicate> PREDICATE =
      anyOf(
          new Type<>(
              1,
              Path.AtPosition.class,
              INTEGER.as(Path.AtPosition::new, Path.AtPosition::position)),
          new Type<>(2, Path.WithAttribute.class, WITH_ATTRIBUTE));

  private static final Format<Path.Step> STEP =
      message(
          (it, out) ->
              out.put(1, it.anyDepth())
                  .put(2, NAME, it.name())
                  .putAll(3, PREDICATE, it.predicates()),
          in -> new Path.Step(in.flag(1), in.get(2, NAME), in.all(3, PREDICATE)));

  private static final Format<Path> PATH = STEP.list().as(Path::new, Path::steps);

  private static final Format<Region> REGION = SHAPE.as(ConditionFormats::region, Region::shape);

  private static final Format<Direction> DIRECTION =
      oneOf(Direction.ENTER, Direction.EXIT, Direction.EITHER);

  private static final Format<Crossing> CROSSING =
      message(
          (it, out) ->
              out.put(1, REGION, it.region())
                  .put(2, DIRECTION, it.direction())
                  .put(3, DURATION, it.dwell(), Duration.ZERO)
                  .put(4, it.name()),
          in ->
              new Crossing(
                  in.get(1, REGION),
                  in.get(2, DIRECTION),
                  in.get(3, DURATION, Duration.ZERO),
                  in.find(4, COMMON_TEXT)));

  private static final Format<Axes> AXES = oneOf(Axes.HORIZONTAL, Axes.VERTICAL, Axes.ALL);

  private static final Format<Moved> MOVED =
      message(
          (it, out) -> out.put(1, AXES, it.axes()).put(2, it.metres()),
          in -> new Moved(in.get(1, AXES), in.real(2)));

  private static final Format<Changed> CHANGED =
      message(
          (it, out) -> out.put(1, PATH, it.path()).put(2, DECIMAL, it.by()),
          in -> new Changed(in.get(1, PATH), in.find(2, DECIMAL)));

  private static final Format<Transition> TRANSITION =
      message(
          (it, out) ->
              out.put(1, PATH, it.path())
                  .put(2, it.from())
                  .put(3, it.to())
                  .put(4, DECIMAL, it.by()),
          in ->
              new Transition(
                  in.get(1, PATH), in.find(2, TEXT), in.find(3, TEXT), in.find(4, DECIMAL)));

  private static final Format<Appearance> APPEARANCE =
      message(
          (it, out) -> out.put(1, PATH, it.path()).put(2, it.added()),
          in -> new Appearance(in.get(1, PATH), in.flag(2)));

  private static final Format<Range> RANGE =
      message(
          (it, out) -> out.put(1, USER, it.other()).put(2, it.within()).put(3, it.metres()),
          in -> new Range(in.get(1, USER), in.flag(2), in.real(3)));

  static final Format<Condition> CONDITION =
      anyOf(
          new Type<>(1, Crossing.class, CROSSING),
          new Type<>(2, Moved.class, MOVED),
          new Type<>(3, Changed.class, CHANGED),
          new Type<>(4, Transition.class, TRANSITION),
          new Type<>(5, Appearance.class, APPEARANCE),
          new Type<>(
              6, SpeedExceeds.class, REAL.as(SpeedExceeds::new, SpeedExceeds::metresPerSecond)),
          new Type<>(7, Range.class, RANGE));

  private ConditionFormats() {}

  /** A circle is cheaper to prepare than to look up. */
  private static Region region(Shape shape) {
    return shape instanceof Shape.Circle
        ? prepared(shape)
        : OUTLINED.get(shape, ConditionFormats::prepared);
  }

  private static Region prepared(Shape shape) {
    try {
      return Region.of(shape);
    } catch (InvalidDocumentException e) {
      throw new UnreadableRecordException("a shape is no region", e);
    }
  }
}
