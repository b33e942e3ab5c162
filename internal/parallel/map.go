package parallel

import "context"

// Map returns f of each item, and fails as [For] does.
func Map[In, Out any](ctx context.Context, items []In, f func(In) (Out, error)) ([]Out, error) {
	out := make([]Out, len(items))
	err := For(ctx, len(items), func(i int) (err error) {
		out[i], err = f(items[i])
		return err
	})
	if err != nil {
		return nil, err
	}
	return out, nil
}
