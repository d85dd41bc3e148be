package org.locsip.container.restcomm;

import java.lang.invoke.MethodHandles;
import java.lang.reflect.Constructor;
import java.lang.reflect.Modifier;
import javassist.util.proxy.MethodHandler;
import javassist.util.proxy.Proxy;
import javassist.util.proxy.ProxyFactory;

/**
 * Restcomm's interfaces have over a hundred methods for descriptors, timers, security, statistics
 * and replication, none of which is used here. So our implementations are abstract, and have only
 * the methods that the dispatcher calls.
 */
final class Partial<T> {
  private static final MethodHandler UNSUPPORTED =
      (self, method, inherited, arguments) -> {
        throw new UnsupportedOperationException(method.getName());
      };

  private final Constructor<? extends T> constructor;

  /**
   * Generates a subclass in which the abstract methods throw. The others are not intercepted, and
   * so cost no more than usual.
   *
   * @param type a class of this package, with one constructor
   */
  @SuppressWarnings("unchecked") // It is a constructor of a subclass of T.
  Partial(Class<T> type) {
    ProxyFactory factory = new ProxyFactory();
    factory.setSuperclass(type);
    factory.setFilter(method -> Modifier.isAbstract(method.getModifiers()));
    constructor =
        (Constructor<? extends T>) factory.createClass(MethodHandles.lookup()).getConstructors()[0];
  }

  T create(Object... arguments) {
    try {
      T instance = constructor.newInstance(arguments);
      ((Proxy) instance).setHandler(UNSUPPORTED);
      return instance;
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }
}
