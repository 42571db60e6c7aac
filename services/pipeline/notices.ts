export const GENERATED_NOTICE = 'GENERATED SAMPLE: the zones, plants and figures in this lake are fictional.';
