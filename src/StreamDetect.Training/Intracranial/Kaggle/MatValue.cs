namespace StreamDetect.Training.Intracranial.Kaggle;

/// <summary>A MATLAB variable. One of a kind that clips do not use holds neither numbers nor texts.</summary>
/// <param name="Size">Its dimensions.</param>
/// <param name="Numbers">A real matrix, column by column.</param>
/// <param name="Texts">The rows of a character matrix, or those of every member of a struct or cell array in turn.</param>
internal sealed record MatValue(int[] Size, double[] Numbers, string[] Texts);
