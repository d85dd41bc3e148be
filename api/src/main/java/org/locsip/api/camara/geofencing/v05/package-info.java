/** Geofencing Subscriptions 0.5, on the engine's feeds. */
package org.locsip.api.camara.geofencing.v05;
