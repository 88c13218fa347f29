// The shop's stock.
export const COFFEES = [
  { id: 'kenya', name: 'Kenya Nyeri', roast: 'light', flavours: 'Blackcurrant, lime', cents: 1450, colour: '#a8324a' },
  { id: 'ethiopia', name: 'Ethiopia Guji', roast: 'light', flavours: 'Jasmine, peach', cents: 1390, colour: '#e08a3c' },
  { id: 'panama', name: 'Panama Boquete', roast: 'light', flavours: 'Bergamot, honey', cents: 1900, colour: '#c9a227' },
  {
    id: 'colombia',
    name: 'Colombia Huila',
    roast: 'medium',
    flavours: 'Caramel, red apple',
    cents: 1190,
    colour: '#4f8a5b',
  },
  { id: 'peru', name: 'Peru Cusco', roast: 'medium', flavours: 'Almond, plum', cents: 1090, colour: '#3d7f8c' },
  { id: 'rwanda', name: 'Rwanda Huye', roast: 'medium', flavours: 'Orange, black tea', cents: 1250, colour: '#5667a8' },
  { id: 'brazil', name: 'Brazil Cerrado', roast: 'dark', flavours: 'Cocoa, hazelnut', cents: 950, colour: '#7a4f35' },
  { id: 'sumatra', name: 'Sumatra Gayo', roast: 'dark', flavours: 'Cedar, molasses', cents: 1150, colour: '#54405e' },
] as const;
