export const PRICE = { label: 'Price', unit: 'EUR/MWh' };

export const priceCredit = ({ biddingZone, credit }: { biddingZone: string; credit: string }): string =>
  `Day-ahead prices in ${biddingZone}, which are wholesale and no bill. ${credit}`;
