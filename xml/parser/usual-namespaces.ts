/** The namespace that repair gives to a prefix that is used but not declared. */

const USUAL = new Map([
  ['atom', 'http://www.w3.org/2005/Atom'],
  ['content', 'http://purl.org/rss/1.0/modules/content/'],
  ['dc', 'http://purl.org/dc/elements/1.1/'],
  ['dcterms', 'http://purl.org/dc/terms/'],
  ['ds', 'http://www.w3.org/2000/09/xmldsig#'],
  ['android', 'http://schemas.android.com/apk/res/android'],
  ['foaf', 'http://xmlns.com/foaf/0.1/'],
  ['geo', 'http://www.w3.org/2003/01/geo/wgs84_pos#'],
  ['georss', 'http://www.georss.org/georss'],
  ['gml', 'http://www.opengis.net/gml'],
  ['gpxtpx', 'http://www.garmin.com/xmlschemas/TrackPointExtension/v1'],
  ['gpxx', 'http://www.garmin.com/xmlschemas/GpxExtensions/v3'],
  ['gx', 'http://www.google.com/kml/ext/2.2'],
  ['html', 'http://www.w3.org/1999/xhtml'],
  ['itunes', 'http://www.itunes.com/dtds/podcast-1.0.dtd'],
  ['kml', 'http://www.opengis.net/kml/2.2'],
  ['media', 'http://search.yahoo.com/mrss/'],
  ['mml', 'http://www.w3.org/1998/Math/MathML'],
  ['o', 'urn:schemas-microsoft-com:office:office'],
  ['owl', 'http://www.w3.org/2002/07/owl#'],
  ['rdf', 'http://www.w3.org/1999/02/22-rdf-syntax-ns#'],
  ['rdfs', 'http://www.w3.org/2000/01/rdf-schema#'],
  ['skos', 'http://www.w3.org/2004/02/skos/core#'],
  ['soap', 'http://schemas.xmlsoap.org/soap/envelope/'],
  ['soapenv', 'http://schemas.xmlsoap.org/soap/envelope/'],
  ['svg', 'http://www.w3.org/2000/svg'],
  ['xhtml', 'http://www.w3.org/1999/xhtml'],
  ['xi', 'http://www.w3.org/2001/XInclude'],
  ['xlink', 'http://www.w3.org/1999/xlink'],
  ['xs', 'http://www.w3.org/2001/XMLSchema'],
  ['xsd', 'http://www.w3.org/2001/XMLSchema'],
  ['xsi', 'http://www.w3.org/2001/XMLSchema-instance'],
  ['xsl', 'http://www.w3.org/1999/XSL/Transform'],
]);

export function usualNamespace(prefix: string): string {
  return USUAL.get(prefix) ?? `urn:undeclared:${encodeURIComponent(prefix)}`;
}
